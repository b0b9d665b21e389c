//! What the examples promise beyond their expected output, which `programs` compares.

mod support;

use std::fs;
use std::path::Path;
use support::{files, listing, repository, Finish, Folder, CPP_WARNINGS, ORDLOG};

fn copy_of(example: &str) -> Folder {
    let (source, folder) = (repository().join("examples").join(example), Folder::empty());
    for path in files(&source) {
        folder.write(path.strip_prefix(&source).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    folder
}

/// Types the commands that stand under the example's heading in examples/README.md, and gives what they print.
fn follow_readme(example: &str, folder: &Folder) -> String {
    let readme = fs::read_to_string(repository().join("examples/README.md")).unwrap();
    let (_, section) = readme.split_once(&format!("\n## {example}\n\n```sh\n")).expect("the example has commands");
    let (commands, _) = section.split_once("```").unwrap();
    shell(commands, folder)
}

/// Runs a script with the `ordlog` under test, and away from the user's git settings.
fn shell(script: &str, folder: &Folder) -> String {
    let tools = Path::new(ORDLOG).parent().unwrap().display();
    let mut shell = folder.tool("sh", &["-ec", script]);
    shell.env("PATH", format!("{tools}:{}", std::env::var("PATH").unwrap_or_default()));
    shell.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
    // In a git hook, these name the project's own repository.
    shell.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE").succeeds()
}

fn examples() -> Vec<String> {
    let folders = listing(&repository().join("examples")).into_iter().filter(|path| path.join("main.dl").exists());
    folders.map(|path| path.file_name().unwrap().display().to_string()).collect()
}

#[test]
fn no_example_draws_a_warning() {
    for example in examples() {
        let ending = copy_of(&example).ordlog(&["check", "main.dl"]).ending();
        assert_eq!((ending.status, ending.stderr.as_str()), (Some(0), ""), "{example}");
    }
}

#[test]
fn the_commands_in_the_readme_give_the_expected_results() {
    // These two have tests of their own.
    for example in examples().iter().filter(|name| !["git-log", "c-header"].contains(&name.as_str())) {
        let folder = copy_of(example);
        let printed = follow_readme(example, &folder);
        match example.as_str() {
            "sales-report" => assert_eq!(folder.read("report.html"), folder.read("expected")),
            "site" => assert_eq!(folder.read("public/index.html"), folder.read("expected-files/public/index.html")),
            _ => assert!(printed.starts_with(&folder.read("expected")), "{example}:\n{printed}"),
        }
    }
}

#[test]
fn the_generated_header_compiles_and_packs_a_record() {
    let folder = copy_of("c-header");
    let (station, position, wind) = ("00000007", "01020304fffffffe012c", "0000003c007d01");
    let temperatures = "00".repeat(3 * 7) + "0000003dfff102";
    let bytes = format!("{station}{position}{wind}{temperatures}\n49 of 49 bytes\n");
    assert_eq!(follow_readme("c-header", &folder), bytes);
    folder.tool("cc", &["-std=c99", "-pedantic", "-fsyntax-only", "demo.c"]).args(CPP_WARNINGS).succeeds();
}

#[test]
fn a_wrong_schema_gives_a_header_that_says_why() {
    let folder = copy_of("c-header");
    folder
        .write("schema.dl", folder.read("schema.dl") + "field(reading, unit, text, 1). field(chain, rest, chain, 1).");
    folder.write("wire.h", folder.ordlog(&["run", "main.dl"]).succeeds());
    let message = folder.tool("cc", &["-fsyntax-only", "demo.c"]).fails(1);
    assert!(message.contains("reading.unit has the unknown type text"), "{message}");
    assert!(message.contains("chain contains itself"), "{message}");
}

#[test]
fn the_log_of_a_real_repository_comes_through_a_pipe() {
    let folder = copy_of("git-log");
    let history = r#"
        git init -q
        commit() {
          day=$1; shift
          for file; do echo "$day" >> "$file"; git add -- "$file"; done
          git -c user.name=test -c user.email=test@example.invalid commit -q --allow-empty -m change --date="$day 12:00"
        }
        commit 2024-01-05 code.c 'read me|now'
        commit 2024-02-06 code.c 'read me|now' 007
        commit 2024-03-07
        commit 2024-04-08 code.c
    "#;
    shell(history, &folder);
    let report = follow_readme("git-log", &folder);
    for part in [
        "# History from 2024-01-05 to 2024-04-08\n",
        "4 commits touch 3 files.\n",
        "| code.c | 3 | 2024-04-08 |\n| read me\\|now | 2 | 2024-02-06 |\n| 007 | 1 | 2024-02-06 |\n",
        "| code.c and read me\\|now | 2 |\n",
    ] {
        assert!(report.contains(part), "wanted {part:?} in:\n{report}");
    }
}
