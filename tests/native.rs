//! Building with the system's compilers: executables, the cache, missing tools and interruptions.

mod support;

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::{Duration, Instant, SystemTime};
use support::{listing, Finish, Folder, CPP_WARNINGS, ENGINES};

/// Touches most of the runtime: input, recursion, negation, an aggregate, ranking and patterns.
const TOUR: &str = "
    input edge(number, number).
    param title = 'Reach'.
    path(X, Y) <- edge(X, Y).
    path(X, Z) <- path(X, Y), edge(Y, Z).
    ranked<^N>(X, N) <- edge(X, _), not edge(X, X), N = count { path(X, _) }.
    item<R>(# <$R>. <$X> (<$N / 2>) #) <- ranked[R](X, N).
    output(# <$T>: <#item sep ', '> #) <- title(T).";
const TOUR_PRINTS: &str = "Reach: 1. 1 (1), 2. 2 (0.5)";

fn tour() -> Folder {
    let folder = Folder::with(TOUR);
    folder.write("edge.facts", "1\t2\n2\t3\n");
    folder
}

/// Runs main.dl through C++, with a cache of its own and `script` as the compiler.
fn run_with_compiler(folder: &Folder, script: &str) -> Command {
    folder.write("compiler.sh", format!("[ \"$1\" = --version ] && exec cat version\n{script}\n"));
    let mut command = folder.ordlog(&["run", "main.dl", "--engine", "cpp"]);
    command.env("CXX", "sh compiler.sh").env("ORDLOG_CACHE", "cache");
    command
}

/// A compiler that notes each call, and makes a script of whatever it is asked for.
const QUICK_COMPILER: &str = "
    echo >>calls
    while [ \"$1\" != -o ]; do shift; done
    printf '#!/bin/sh\\necho built\\n' >\"$2\"; chmod +x \"$2\"";

fn wait_until(what: &str, done: impl Fn() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_built_executable_stands_alone() {
    for target in ["cpp", "rust"] {
        let folder = tour();
        folder.ordlog(&["build", "main.dl", "--target", target, "-o", "bin/tour"]).succeeds();
        fs::remove_file(folder.path("main.dl")).unwrap();
        let tour = |arguments| folder.tool(folder.path("bin/tour"), arguments);
        assert_eq!(tour(&[]).succeeds(), TOUR_PRINTS);
        assert!(tour(&["--set", "title=Far", "-j", "2"]).succeeds().starts_with("Far: "));
        assert!(tour(&["--help"]).succeeds().contains("--set"));
        assert!(tour(&["--colour"]).fails(2).contains("--colour"));
        assert!(tour(&["-F", "bin"]).fails(1).contains("edge.facts"));
        assert_eq!(listing(&folder.path("bin")), [folder.path("bin/tour")]);
    }
}

#[test]
fn a_destination_keeps_its_mode_its_link_and_its_descriptor() {
    let folder = Folder::with("?- 1 < 2.");
    let script = r#"set -e
        echo before > log; { "$0" compile main.dl -o /dev/stdout; echo after; } >> log; head -1 log; tail -1 log
        touch private; chmod 600 private; "$0" compile main.dl -o private; ls -l private | cut -c 1-10
        mkdir far; ln -s far/new link; "$0" compile main.dl -o link; test -L link; cmp far/new private"#;
    assert_eq!(folder.tool("sh", &["-c", script, support::ORDLOG]).succeeds(), "before\nafter\n-rw-------\n");
}

#[test]
fn emitted_cpp_is_one_file_that_both_compilers_accept() {
    let folder = tour();
    folder.ordlog(&["compile", "main.dl", "-o", "tour.cpp"]).succeeds();
    // g++ finds some of its warnings only while it optimises.
    for (compiler, level) in [("g++", "-O2"), ("clang++", "-O0")] {
        folder
            .tool(compiler, &["-std=c++17", level, "-pthread", "tour.cpp", "-o", "tour"])
            .args(CPP_WARNINGS)
            .succeeds();
        assert_eq!(folder.tool(folder.path("tour"), &[]).succeeds(), TOUR_PRINTS);
    }
}

#[test]
fn emitted_rust_is_one_file_for_plain_rustc() {
    let folder = tour();
    folder.ordlog(&["compile", "main.dl", "--target", "rust", "-o", "tour.rs"]).succeeds();
    folder.tool("rustc", &["-Dwarnings", "tour.rs"]).succeeds();
    assert_eq!(folder.tool(folder.path("tour"), &[]).succeeds(), TOUR_PRINTS);
    folder.tool("rustc", &["-Dwarnings", "--edition=2024", "--emit=metadata", "tour.rs"]).succeeds();
}

#[test]
fn runs_at_once_share_a_cold_cache() {
    let folder = tour();
    let start = |_| {
        let mut run = folder.ordlog(&["run", "main.dl", "--engine", "cpp"]);
        run.env("CXX", "clang++").env("ORDLOG_CACHE", "cache").spawn().unwrap()
    };
    for run in [1, 2, 3].map(start) {
        let ending = support::Ending::from(run.wait_with_output().unwrap());
        assert_eq!((ending.stderr.as_str(), ending.stdout.as_str()), ("", TOUR_PRINTS));
    }
    assert_eq!(listing(&folder.path("cache")).len(), 7, "the program, and six units of the runtime");
}

#[test]
fn the_cache_follows_the_program_the_compiler_and_the_flags() {
    let folder = Folder::with("?- 1 < 2.");
    folder.write("version", "1");
    let calls = |flags: &str| {
        folder.write("calls", "");
        assert_eq!(run_with_compiler(&folder, QUICK_COMPILER).env("ORDLOG_CXXFLAGS", flags).succeeds(), "built\n");
        folder.read("calls").len()
    };
    assert_eq!(calls(""), 4, "the halves of the runtime, the program and the link");
    assert_eq!(calls(""), 0);
    folder.write("main.dl", "?- 2 < 3.");
    assert_eq!(calls(""), 2, "the runtime is shared");
    assert_eq!(calls("-g"), 4);
    folder.write("version", "2");
    assert_eq!(calls(""), 4);
    fs::remove_dir_all(folder.path("cache")).unwrap();
    assert_eq!(calls(""), 4);
}

#[test]
fn a_program_compiles_only_the_parts_of_the_runtime_that_it_uses() {
    let folder = Folder::with("");
    folder.write("version", "1");
    let steps = [
        ("?- X = max(1, 2).", 2),
        ("p<1>(1). ?- p[N](X), N + 1 > X.", 2),
        ("input p(number). ?- 1 < 2.", 0),
        ("input p(number). ?- p(X).", 1),
        ("p(a). export p/1.", 2),
        ("output(# <$1> #).", 0),
    ];
    for (program, new_units) in steps {
        folder.write("main.dl", program);
        folder.write("calls", "");
        run_with_compiler(&folder, QUICK_COMPILER).succeeds();
        assert_eq!(folder.read("calls").len(), new_units + 2, "{program}");
    }
}

#[test]
fn each_part_of_the_runtime_links_without_the_others() {
    let core = "n(4). ?- n(N), is_number(N), not is_string(N), between(1, 9, N), not between(2, 1, _), \
        X = min(N, max(N, 1)), Mean = avg { M : n(M) }.";
    let arithmetic = "?- X = -abs(floor(ceil(round(sqrt(pow(4, 2)))))) + 4 * 4 - 4 / 2 + 4 div 3 + 4 mod 3.";
    let unfolding = "p<@>(1). p<@, N>(2) <- p[N](1). ?- p[N](2).";
    let programs = [
        (core, "4\t4\t4\n"),
        (arithmetic, "12\n"),
        ("e(1, 2). e(2, 3). e(1, 3). ?- e(X, Y), e(Y, Z), e(X, Z).", "1\t2\t3\n"),
        ("p<1>(a). ?- p[N](a).", "1\n"),
        ("input p(number). ?- p(X).", "7\n"),
        ("?- X = length(a ++ b).", "2\n"),
        ("p(# a #). ?- p(X).", "a\n"),
        ("p(a). export p/1 to 'out.csv'.", ""),
        (unfolding, "2\n"),
    ];
    for (program, printed) in programs {
        let folder = Folder::with(program);
        folder.write("p.facts", "7\n");
        assert_eq!(folder.ordlog(&["run", "main.dl", "--engine", "cpp"]).succeeds(), printed, "{program}");
    }
}

#[test]
fn a_full_cache_drops_its_oldest_entries_and_nothing_else() {
    let folder = Folder::with("?- 1 < 2.");
    folder.write("version", "1");
    fs::create_dir(folder.path("cache")).unwrap();
    let kept = [("libordlog-entry-newer", 1, true), ("libordlog-entry-older", 2, false), ("notes.txt", 3, true)];
    for (name, days, _) in kept {
        let file = File::create(folder.path("cache").join(name)).unwrap();
        file.set_len(300 << 20).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 24 * 60 * 60)).unwrap();
    }
    run_with_compiler(&folder, QUICK_COMPILER).succeeds();
    for (name, _, stays) in kept {
        assert_eq!(folder.path("cache").join(name).exists(), stays, "{name}");
    }
}

#[test]
fn an_account_with_no_home_gets_a_private_cache() {
    let folder = Folder::with("?- 1 < 2.");
    folder.write("version", "1");
    let mut run = run_with_compiler(&folder, QUICK_COMPILER);
    run.env_remove("ORDLOG_CACHE").env_remove("XDG_CACHE_HOME").env_remove("HOME").env("TMPDIR", folder.path("tmp"));
    assert_eq!(run.succeeds(), "built\n");
    let cache = listing(&folder.path("tmp")).remove(0);
    fs::set_permissions(cache, fs::Permissions::from_mode(0o777)).unwrap();
    assert!(run.fails(1).contains("not private"));
}

#[test]
fn a_failed_build_shows_the_compilers_words_and_caches_nothing() {
    let folder = Folder::with("?- 1 < 2.");
    folder.write("version", "1");
    assert!(run_with_compiler(&folder, "echo out of patience >&2; exit 3").fails(1).contains("out of patience"));
    assert!(listing(&folder.path("cache")).is_empty());
}

#[test]
fn a_missing_compiler_is_named_with_what_to_install() {
    let folder = Folder::with("?- 1 < 2.");
    for (engine, variable, advice) in [("cpp", "CXX", "install g++"), ("rust", "RUSTC", "install Rust")] {
        let mut run = folder.ordlog(&["run", "main.dl", "--engine", engine]);
        let message = run.env_remove(variable).env("PATH", folder.path("nothing")).fails(1);
        assert!(message.contains(advice) && message.contains(variable), "{message}");
    }
}

#[test]
fn an_interrupted_build_leaves_no_file_and_no_process() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let folder = Folder::with("?- 1 < 2.");
        folder.write("version", "1");
        folder.write("workers", "");
        // Like a real driver, it leaves the work to a child and a temporary file.
        let slow = "touch \"$TMPDIR/part.s\"; sleep 120 & echo $! >>workers; wait";
        let mut run = run_with_compiler(&folder, slow).spawn().unwrap();
        wait_until("all compilers run", || folder.read("workers").lines().count() == 3);
        // SAFETY: the process is our own child.
        unsafe { libc::kill(run.id() as i32, signal) };
        assert_eq!(run.wait().unwrap().signal(), Some(signal));
        assert!(listing(&folder.path("cache")).is_empty());
        for worker in folder.read("workers").lines() {
            let command_line = || fs::read(format!("/proc/{worker}/cmdline")).unwrap_or_default();
            wait_until("the workers have ended", || command_line().is_empty());
        }
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::with("?- between(1, 100000, N).");
    let runs = ENGINES.map(|engine| vec!["run", "main.dl", "--engine", engine]);
    for arguments in runs.into_iter().chain([vec!["compile", "main.dl"]]) {
        let mut child = folder.ordlog(&arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let ending = support::Ending::from(child.wait_with_output().unwrap());
        assert_eq!((ending.status, ending.stderr.as_str()), (Some(0), ""), "{arguments:?}");
    }
}
