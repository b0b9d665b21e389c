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

/// The whole C++ runtime, for a program in one file.
pub const CPP: &str =
    concat!(joined!("includes.hpp"), joined!("body.hpp"), joined!("includes.cpp"), joined!("body.cpp"));

/// What a C++ program needs if it is linked with the compiled [`CPP_HALVES`].
pub const CPP_HEADERS: &str = concat!(joined!("includes.hpp"), joined!("body.hpp"));

/// The definitions in two halves of like size, each with the headers, so that two cores can compile them.
pub const CPP_HALVES: [&str; 2] = [
    concat!(joined!("includes.hpp"), joined!("body.hpp"), joined!("includes.0.cpp"), joined!("body.0.cpp")),
    concat!(joined!("includes.hpp"), joined!("body.hpp"), joined!("includes.1.cpp"), joined!("body.1.cpp")),
];

/// The macros and system includes that stand at the top of a library header.
pub const CPP_LIBRARY_INCLUDES: &str = concat!(
    "#undef ORDLOG_API\n#define ORDLOG_API inline\n",
    joined!("includes.hpp"),
    joined!("includes.cpp"),
    "#include <array>\n#include <iterator>\n#include <memory>\n#include <optional>\n#include <ostream>\n",
);

/// The runtime of a library header: `namespace ordlog { ... }`, which may stand inside another namespace.
pub const CPP_LIBRARY_BODY: &str =
    concat!(joined!("body.hpp"), joined!("body.cpp"), include_str!("embedding/embedding.hpp"));

/// The runtime of a library module: `mod runtime { ... }` and `pub mod embedding { ... }`.
pub const RUST_LIBRARY: &str =
    concat!(joined!("runtime.rs"), "\npub mod embedding {\n", include_str!("embedding/mod.rs"), "}\n");
