//! Datalog with order.
