//! The runtime of ordlog programs. It needs only the standard library, and builds under every edition.

mod budget;
mod fault;
mod input;
mod interner;
mod number;
pub mod plan;
mod pool;
mod rows;
pub mod system;
pub mod table;
mod table_blocks;
pub mod table_cells;
mod table_encoding;
pub mod table_layout;
mod table_parser;
mod table_records;
mod table_repeats;
pub mod threads;
mod total;
mod value;
mod worker;

pub use self::budget::*;
pub use self::fault::*;
pub use self::input::*;
pub use self::number::*;
pub use self::pool::*;
pub use self::rows::*;
pub use self::total::*;
pub use self::value::*;
pub use self::worker::*;
