//! Why a run stops early.

use std::fmt;

pub type Outcome<T> = Result<T, Fault>;

/// A message and its place. One pointer wide, so that an `Outcome<Value>` travels in registers.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Cause,
    site: Option<usize>,
    place: String,
    message: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Cause {
    /// The program, its data or its surroundings.
    Run,
    /// The budget is spent.
    Memory,
    /// The command line is wrong.
    Usage,
    /// Nobody reads the output any more. The run ends quietly.
    ClosedPipe,
}

impl Fault {
    #[cold]
    pub fn of(cause: Cause, message: String) -> Fault {
        Fault(Box::new(Details { cause, site: None, place: String::new(), message }))
    }

    /// A fault with no place yet.
    #[cold]
    pub fn new(message: String) -> Fault {
        Fault::of(Cause::Run, message)
    }

    /// A fault at a position in the plan's `sites`.
    #[cold]
    pub fn at(site: usize, message: String) -> Fault {
        Fault::new(message).or_at(site)
    }

    /// A fault at a ready place, such as `FILE:LINE`.
    #[cold]
    pub fn in_place(place: String, message: String) -> Fault {
        let mut fault = Fault::new(message);
        fault.0.place = place;
        fault
    }

    #[cold]
    pub fn usage(message: String) -> Fault {
        Fault::of(Cause::Usage, message)
    }

    /// Gives the fault a site, unless it has a site or a place.
    #[cold]
    pub fn or_at(mut self, site: usize) -> Fault {
        if self.0.site.is_none() && self.0.place.is_empty() {
            self.0.site = Some(site);
        }
        self
    }

    /// Blames a rule of `predicate`: any fault gets a site, and a spent budget names the predicate, once.
    #[cold]
    pub fn in_rule(mut self, predicate: &str, site: usize) -> Fault {
        if self.0.cause == Cause::Memory {
            self.0.cause = Cause::Run;
            self.0.message = format!("{predicate} keeps growing: {}", self.0.message);
        }
        self.or_at(site)
    }

    /// Turns a site into its place.
    #[cold]
    pub fn located(mut self, sites: &[&str]) -> Fault {
        if let Some(place) = self.0.site.and_then(|site| sites.get(site)) {
            self.0.place = place.to_string();
        }
        self
    }

    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    pub fn site(&self) -> Option<usize> {
        self.0.site
    }

    /// Empty if there is none, or if the site is not yet `located`.
    pub fn place(&self) -> &str {
        &self.0.place
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The exit status of a run that ends with this fault.
    pub fn status(&self) -> u8 {
        match self.0.cause {
            Cause::Run | Cause::Memory => 1,
            Cause::Usage => 2,
            Cause::ClosedPipe => 0,
        }
    }

    /// Tells standard error, unless the fault is a quiet one, and returns the exit status.
    pub fn report(&self) -> u8 {
        if self.0.cause != Cause::ClosedPipe {
            super::system::tell(&format!("{self}\n"));
        }
        self.status()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.0.place.is_empty() { "" } else { ": " };
        write!(formatter, "{}{separator}error: {}", self.0.place, self.0.message)
    }
}

impl std::error::Error for Fault {}
