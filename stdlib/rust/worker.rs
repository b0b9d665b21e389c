//! What a rule sees of the engine.

pub struct Worker;
