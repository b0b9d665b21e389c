//! A number or a string in 32 bits. Equal values have equal bits.

/// Small integers stand in the bits themselves, in numeric order; all else is a position in the `Pool`.
/// The derived order is that of the bits, which is the order of values only among small integers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
#[repr(transparent)]
pub struct Value(pub u32);

/// Pads short keys, and stands for "no result". It sorts before every value.
pub const ABSENT: Value = Value(0xFFFF_FFFE);

/// The integer `number`, which must lie in `-2^30..2^30`.
#[inline]
pub const fn small(number: i32) -> Value {
    Value((number as u32).wrapping_add(Value::ZERO))
}

impl Value {
    /// The bits of 0.
    pub const ZERO: u32 = 0x4000_0000;
    /// The bits of the first string.
    pub const STRINGS: u32 = 0x8000_0000;
    /// The bits of the first number that is not a small integer.
    pub const NUMBERS: u32 = 0xC000_0000;
    /// The bits of the first term: a list of values, such as a reference to an entry.
    pub const TERMS: u32 = 0xE000_0000;

    /// The integer as a value, if it is small.
    #[inline]
    pub fn try_small(number: i64) -> Option<Value> {
        let bits = number.wrapping_add(Value::ZERO as i64) as u64;
        if bits < Value::STRINGS as u64 {
            Some(Value(bits as u32))
        } else {
            None
        }
    }

    #[inline]
    pub const fn is_small(self) -> bool {
        self.0 < Value::STRINGS
    }

    #[inline]
    pub const fn both_small(self, other: Value) -> bool {
        (self.0 | other.0) < Value::STRINGS
    }

    /// The integer of a small value.
    #[inline]
    pub const fn as_small(self) -> i32 {
        self.0.wrapping_sub(Value::ZERO) as i32
    }

    #[inline]
    pub const fn is_string(self) -> bool {
        self.0 >> 30 == 2
    }

    #[inline]
    pub const fn is_number(self) -> bool {
        self.is_small() || self.0 >> 29 == 6
    }

    #[inline]
    pub const fn is_term(self) -> bool {
        self.0 >= Value::TERMS && self.0 < ABSENT.0
    }

    /// A string's position among the pool's strings, from 0.
    #[inline]
    pub const fn string_index(self) -> usize {
        (self.0 - Value::STRINGS) as usize
    }
}
