//! Programs inside other programs: as C++ headers, as Rust modules, and loaded at run time.
//! examples/embed-rust is a member of the workspace, with a test of its own.

#[path = "../support/mod.rs"]
mod support;

use ordlog::{Program, Value};
use std::fs;
use support::{repository, Finish, Folder, CPP_WARNINGS, ORDLOG};

const HOSTS_PRINT: &str = "Ann 2.5 2 \nBob 2 nil \n1 2 \n549755813888 \n1 1\nb+a+b\n";

fn folder_with(paths: &[&str]) -> Folder {
    let folder = Folder::empty();
    for path in paths {
        folder.write(path.rsplit('/').next().unwrap(), fs::read(repository().join(path)).unwrap());
    }
    folder
}

#[test]
fn the_cpp_example_builds_with_its_makefile() {
    let paths = ["Makefile", "main.cpp", "routes.dl", "expected"].map(|name| format!("examples/embed-cpp/{name}"));
    let folder = folder_with(&paths.each_ref().map(String::as_str));
    folder.tool("make", &["CXX=g++"]).env("ORDLOG", ORDLOG).env("CXXFLAGS", CPP_WARNINGS.join(" ")).succeeds();
    assert_eq!(folder.tool(folder.path("routes"), &[]).succeeds(), folder.read("expected"));
}

#[test]
fn cpp_libraries_share_a_process() {
    let folder =
        folder_with(&["tests/embedding/awkward.dl", "tests/embedding/host.cpp", "examples/embed-cpp/routes.dl"]);
    folder.ordlog(&["compile", "--library", "awkward.dl", "-o", "main.hpp"]).succeeds();
    folder.ordlog(&["compile", "--library", "routes.dl", "-o", "routes.hpp"]).succeeds();
    folder.write(
        "second.cpp",
        "#include \"routes.hpp\"\n#include \"routes.hpp\"
         std::size_t count_trips(const ordlog_routes::Program& routes) { return routes.get_trip().size(); }",
    );
    folder.tool("clang++", &["-std=c++17", "-pthread", "host.cpp", "second.cpp"]).args(CPP_WARNINGS).succeeds();
    assert_eq!(folder.tool(folder.path("a.out"), &[]).succeeds(), HOSTS_PRINT);
}

#[test]
fn rust_libraries_share_a_process() {
    let folder =
        folder_with(&["tests/embedding/awkward.dl", "tests/embedding/host.rs", "examples/embed-rust/routes.dl"]);
    for name in ["awkward", "routes"] {
        let (program, module) = (format!("{name}.dl"), format!("{name}.rs"));
        folder.ordlog(&["compile", "--library", "--target", "rust", &program, "-o", &module]).succeeds();
    }
    folder.tool("rustc", &["--edition=2021", "-Dwarnings", "host.rs"]).succeeds();
    assert_eq!(folder.tool(folder.path("host"), &[]).succeeds(), HOSTS_PRINT);
}

#[test]
fn a_loaded_program_runs_again_with_more_rows_and_other_parameters() -> Result<(), ordlog::Error> {
    let mut routes = Program::load(repository().join("examples/embed-rust/routes.dl"))?;
    let trips = |routes: &mut Program| routes.run().and_then(|()| Ok(routes.rows("trip")?.collect::<Vec<_>>()));
    assert!(trips(&mut routes)?.is_empty());
    routes.add("leg", &["Harbour".into(), "Market".into(), 2.0.into()])?;
    routes.add("leg", &["Market".into(), "Castle".into(), 1.5.into()])?;
    assert_eq!(trips(&mut routes)?, [["Market".into(), Value::Integer(2)], ["Castle".into(), Value::Double(3.5)]]);
    routes.set("start", "Market")?;
    assert_eq!(trips(&mut routes)?, [["Castle".into(), Value::Double(1.5)]]);
    let mut printed = Vec::new();
    routes.output(&mut printed)?;
    assert_eq!(printed, b"From Market, the dearest trip goes to Castle and costs 1.50.\n");
    Ok(())
}

#[test]
fn a_loaded_program_refuses_mistakes_with_a_message() {
    #[track_caller]
    fn refuses<T>(result: Result<T, ordlog::Error>, part: &str) {
        let message = result.err().expect("an error").to_string();
        assert!(message.contains(part), "{message}");
    }
    refuses(Program::load("nowhere.dl"), "nowhere.dl");
    refuses(Program::from_text("bad.dl", "a(1).\nb(Lonely) <- a(_)."), "bad.dl:2:");

    let text = "input n(number). param top = 6.\nanswer(Top / N) <- n(N), top(Top).";
    let mut program = Program::from_text("share.dl", text).unwrap();
    refuses(program.rows("answer"), "no results");
    refuses(program.add("m", &[1.into()]), "no input m");
    refuses(program.add("n", &[1.into(), 2.into()]), "not 2");
    refuses(program.add("n", &["one".into()]), "number");
    refuses(program.add("n", &[f64::NAN.into()]), "finite");
    refuses(program.set("top", "six"), "top");
    refuses(program.set("bottom", 1), "bottom");
    program.run().unwrap();
    refuses(program.rows("n"), "does not export n");
    program.add("n", &[0.into()]).unwrap();
    refuses(program.run(), "share.dl:2:");
    refuses(program.output(Vec::new()), "no results");
}
