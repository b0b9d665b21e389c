//! The runtime of ordlog programs. It needs only the standard library, and builds under every edition.

mod budget;
mod fault;
mod interner;
mod number;
pub mod plan;
mod pool;
mod rows;
pub mod system;
mod total;
mod value;
mod worker;

pub use self::budget::*;
pub use self::fault::*;
pub use self::number::*;
pub use self::pool::*;
pub use self::rows::*;
pub use self::total::*;
pub use self::value::*;
pub use self::worker::*;
