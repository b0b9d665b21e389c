//! What programs get: the Datalog modules and the runtimes.
