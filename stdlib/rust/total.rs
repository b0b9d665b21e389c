//! The running result of an aggregate.

pub struct Total;
