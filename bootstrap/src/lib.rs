//! Parses programs into facts, and evaluates them.
