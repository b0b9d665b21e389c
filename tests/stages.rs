//! Each stage of meta/ on a small program, against a snapshot. `cargo insta review` accepts a change.

mod support;

use support::{repository, Finish, Folder};

/// A folder with stages/NAME.input.dl as main.dl.
fn folder(stage: &str) -> Folder {
    Folder::with(&std::fs::read_to_string(repository().join(format!("tests/stages/{stage}.input.dl"))).unwrap())
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "stages", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

/// stages/NAME.dl shows the stage's relations. A violated invariant would be printed too.
#[test]
fn relations_of_each_stage() {
    for stage in ["syntax", "lower", "stratify", "plan"] {
        let folder = folder(stage);
        let view = repository().join(format!("tests/stages/{stage}.dl"));
        folder.ordlog(&["facts", "main.dl", "-D", "facts"]).succeeds();
        let arguments = ["run", view.to_str().unwrap(), "-F", "facts", "--set", "target=invariants"];
        snapshot(stage, &folder.ordlog(&arguments).succeeds());
    }
}

#[test]
fn diagnostics_come_all_at_once() {
    snapshot("check", &folder("check").ordlog(&["check", "main.dl"]).fails(1));
}

#[test]
fn emitted_code() {
    let folder = folder("emit");
    for (target, start) in [("cpp", "namespace program {"), ("rust", "use self::runtime::plan")] {
        let code = folder.ordlog(&["compile", "main.dl", "--target", target]).succeeds();
        snapshot(target, &code[code.rfind(start).unwrap()..]);
    }
    snapshot("explain", &folder.ordlog(&["explain", "main.dl"]).succeeds());
    snapshot("dot", &folder.ordlog(&["explain", "main.dl", "--dot"]).succeeds());
}
