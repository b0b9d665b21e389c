//! What programs get: the Datalog modules and the runtimes. Internal: use the `ordlog` crate.

pub mod embedding;
#[path = "rust/mod.rs"]
pub mod runtime;

macro_rules! joined {
    ($name:literal) => {
        include_str!(concat!(env!("OUT_DIR"), "/", $name))
    };
}

/// The name and the source of each Datalog module, by name.
pub const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The source of the module that `use name as prefix.` loads.
pub fn module(name: &str) -> Option<&'static str> {
    MODULES.iter().find(|module| module.0 == name).map(|module| module.1)
}

/// The Rust runtime, as the one item `mod runtime { ... }`.
pub const RUST: &str = joined!("runtime.rs");

/// The C++ runtime, joined in each way that a build needs.
pub const CPP: CppRuntime = include!(concat!(env!("OUT_DIR"), "/cpp.rs"));

pub struct CppRuntime {
    /// What a program needs if it is linked with the compiled halves and parts.
    pub headers: &'static str,
    /// The headers, and the definitions that every program needs.
    pub core: &'static str,
    /// Those definitions as two files, so that two cores can compile them.
    pub core_halves: [&'static str; 2],
    pub parts: &'static [CppPart],
    /// The whole runtime: its macros and system includes, and `namespace ordlog { ... }`.
    includes: &'static str,
    body: &'static str,
}

/// Definitions that only some programs need.
pub struct CppPart {
    pub name: &'static str,
    /// As a file of its own.
    pub alone: &'static str,
    /// For the file that holds the core.
    pub after_core: &'static str,
}

impl CppRuntime {
    /// What stands at the top of a library header.
    pub fn library_includes(&self) -> String {
        let more = ["array", "iterator", "memory", "optional", "ostream", "string", "vector"];
        let more = more.map(|header| format!("#include <{header}>\n")).concat();
        format!("#undef ORDLOG_API\n#define ORDLOG_API inline\n{}{more}", self.includes)
    }

    /// The runtime of a library header, which may stand inside another namespace.
    pub fn library_body(&self) -> String {
        format!("{}{}", self.body, include_str!("embedding/embedding.hpp"))
    }
}

/// The runtime of a library module: `mod runtime { ... }` and `pub mod embedding { ... }`.
pub const RUST_LIBRARY: &str =
    concat!(joined!("runtime.rs"), "\npub mod embedding {\n", include_str!("embedding/mod.rs"), "}\n");
