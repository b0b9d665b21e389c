//! How results leave a run, on every engine: safe files, failed writes, signals, terminals and the memory limit.

mod support;

use std::fs::{self, File};
use std::io::Read;
use std::os::fd::FromRawFd;
use std::os::unix::fs::{symlink, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use support::{files, listing, Finish, Folder, ENGINES};

/// Exports sizes.csv, writes each page as so many bytes, and prints so many rows.
const SITE: &str = "input page(string, number).
    param rows = 1.
    size(Size) <- page(_, Size).
    export size(bytes) to 'sizes.csv'.
    output<Path |>(pad_left('x', Size)) <- page(Path, Size).
    ?- rows(Count), between(1, Count, Row), Name = 'é' ++ Row.";

/// Prints 6 MB, so the run waits for its reader. The runtimes widen a pipe to 1 MB.
const MORE_THAN_A_PIPE_HOLDS: [&str; 2] = ["--set", "rows=300000"];

/// A folder where an earlier run has left site/sizes.csv.
struct Site {
    folder: Folder,
    engine: &'static str,
}

impl Site {
    fn on_each_engine(pages: &str) -> [Site; 3] {
        ENGINES.map(|engine| {
            let folder = Folder::with(SITE);
            folder.write("page.facts", pages);
            folder.write("site/sizes.csv", "earlier");
            Site { folder, engine }
        })
    }

    fn run(&self, more: &[&str]) -> Command {
        self.folder.ordlog(&[&["run", "main.dl", "--engine", self.engine, "-D", "site"], more].concat())
    }

    #[track_caller]
    fn assert_untouched(&self) {
        assert_eq!(listing(&self.folder.path("site")), [self.folder.path("site/sizes.csv")], "{}", self.engine);
        assert_eq!(self.folder.read("site/sizes.csv"), "earlier", "{}", self.engine);
    }
}

#[test]
fn files_replace_earlier_ones_and_keep_their_permissions() {
    for site in Site::on_each_engine("a/b/one.txt\t1\n./a//two.txt\t2\n") {
        let sizes = site.folder.path("site/sizes.csv");
        fs::set_permissions(&sizes, fs::Permissions::from_mode(0o600)).unwrap();
        assert_eq!(site.run(&[]).succeeds(), "1\t1\té1\n");
        let written: Vec<String> =
            files(&site.folder.path("site")).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        assert_eq!(written, ["x", " x", "bytes\n1\n2\n"]);
        assert_eq!(fs::metadata(sizes).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn a_bad_path_is_refused_alike_and_changes_nothing() {
    let sites = Site::on_each_engine("");
    let absolute = sites[0].folder.path("outside").display().to_string();
    let refusals = [
        ("../outside", "must stay under"),
        ("a/../../outside", "must stay under"),
        (&absolute, "must stay under"),
        ("", "not the name of a file"),
        ("b/", "not the name of a file"),
        ("./a/good", "two results"),
        ("sizes.csv", "two results"),
        ("a", "not a plain file"),
        ("sizes.csv/below", "not a folder"),
        (&"long".repeat(100), "too long"),
    ];
    for (path, reason) in refusals {
        let messages = sites.each_ref().map(|site| {
            site.folder.write("page.facts", format!("a/good\t1\n{path}\t1\n"));
            let message = site.run(&[]).fails(1);
            site.assert_untouched();
            assert!(!site.folder.path("outside").exists());
            message
        });
        assert!(messages[0].starts_with("main.dl:") && messages[0].contains(reason), "{}", messages[0]);
        assert!(messages.iter().all(|message| *message == messages[0]), "{messages:?}");
    }
}

#[test]
fn no_link_leads_out_but_the_folder_may_be_one() {
    for site in Site::on_each_engine("") {
        site.folder.write("outside/secret", "kept");
        for (link, target, page) in
            [("door", "outside", "door/secret"), ("note", "outside/secret", "note"), ("lost", "outside/new", "lost")]
        {
            symlink(site.folder.path(target), site.folder.path("site").join(link)).unwrap();
            site.folder.write("page.facts", format!("{page}\t1\n"));
            assert!(site.run(&[]).fails(1).contains("symbolic link"));
            assert_eq!(listing(&site.folder.path("outside")).len(), 1);
            assert_eq!(site.folder.read("outside/secret"), "kept");
        }
        fs::remove_dir_all(site.folder.path("site")).unwrap();
        symlink("outside", site.folder.path("site")).unwrap();
        site.run(&[]).succeeds();
        assert_eq!(site.folder.read("outside/lost"), "x");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_fails_the_run() {
    for site in Site::on_each_engine("a/page\t1\n") {
        let message = site.run(&[]).stdout(File::options().write(true).open("/dev/full").unwrap()).fails(1);
        assert!(message.contains("cannot write the output: No space left"), "{message}");
        site.assert_untouched();
    }
}

#[test]
fn a_failed_write_leaves_no_short_file() {
    for site in Site::on_each_engine("a/page\t100000\n") {
        // This builds the program, which the limit would prevent.
        site.run(&["--set", "rows=many"]).fails(2);
        let limited =
            ["-c", "ulimit -f 8; exec \"$0\" run main.dl -D site --engine \"$1\"", support::ORDLOG, site.engine];
        let message = site.folder.tool("sh", &limited).fails(1);
        assert!(message.contains("cannot write 'site/a/page': File too large"), "{message}");
        site.assert_untouched();
    }
}

#[test]
fn a_signal_leaves_no_file_but_a_closed_pipe_leaves_all() {
    for site in Site::on_each_engine("a/page\t1\n") {
        // Files are staged before anything is printed, and the run then waits on the full pipe.
        let start = || {
            let mut run = site.run(&MORE_THAN_A_PIPE_HOLDS).spawn().unwrap();
            run.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
            assert_eq!(files(&site.folder.path("site")).len(), 3);
            run
        };
        for signal in [libc::SIGINT, libc::SIGTERM] {
            let mut run = start();
            // SAFETY: the process is our own child.
            unsafe { libc::kill(run.id() as i32, signal) };
            assert_eq!(run.wait().unwrap().signal(), Some(signal));
            site.assert_untouched();
        }
        let mut run = start();
        drop(run.stdout.take());
        assert!(run.wait().unwrap().success());
        assert_eq!(site.folder.read("site/a/page"), "x");
    }
}

#[test]
fn a_file_that_cannot_take_its_place_brings_the_earlier_ones_back() {
    for site in Site::on_each_engine("a\t1\nz\t1\n") {
        site.folder.write("site/a", "earlier");
        let mut run = site.run(&MORE_THAN_A_PIPE_HOLDS).spawn().unwrap();
        run.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        fs::create_dir(site.folder.path("site/z")).unwrap();
        assert_eq!(run.wait_with_output().unwrap().status.code(), Some(1));
        assert_eq!(site.folder.read("site/a"), "earlier");
        fs::remove_file(site.folder.path("site/a")).unwrap();
        fs::remove_dir(site.folder.path("site/z")).unwrap();
        site.assert_untouched();
    }
}

/// The two ends of a new terminal: ours, and the program's.
fn terminal() -> (File, File) {
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: openpty fills in two descriptors that nobody else owns.
    unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(ours), File::from_raw_fd(theirs))
    }
}

/// What a terminal shows up to and with `end`.
fn read_until(terminal: &mut File, end: &str) -> String {
    let mut shown = Vec::new();
    while !shown.ends_with(end.as_bytes()) {
        let mut byte = [0];
        terminal
            .read_exact(&mut byte)
            .unwrap_or_else(|_| panic!("no {end:?} in {:?}", String::from_utf8_lossy(&shown)));
        shown.extend(byte);
    }
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_is_told_why_a_program_prints_nothing() {
    let folder = Folder::with("anwser(1).");
    let (mut ours, theirs) = terminal();
    let mut run = folder.ordlog(&["run", "main.dl"]);
    run.stderr(theirs).succeeds();
    assert!(read_until(&mut ours, "\n").contains("no result"));
    assert_eq!(folder.ordlog(&["run", "main.dl"]).ending().stderr, "");
}

#[test]
fn a_terminal_gets_an_aligned_table() {
    for site in Site::on_each_engine("") {
        let (mut ours, theirs) = terminal();
        site.run(&["--set", "rows=2"]).stdout(theirs).succeeds();
        let table = "Count  Row  Name\n-----  ---  ----\n    2    1  é1\n    2    2  é2\n";
        assert_eq!(read_until(&mut ours, "é2\r\n").replace('\r', ""), table);
    }
}

#[test]
fn a_slow_run_shows_its_progress_and_wipes_it() {
    for site in Site::on_each_engine("") {
        let (mut ours, theirs) = terminal();
        // The run lasts until its standard input ends.
        let mut run =
            site.run(&["--input", "page=-"]).env("TERM", "xterm").stdin(Stdio::piped()).stderr(theirs).spawn().unwrap();
        let line = read_until(&mut ours, " facts\x1b[K\r");
        assert!(line.contains("stratum ") && line.contains(", round "), "{line:?}");
        drop(run.stdin.take());
        assert!(run.wait().unwrap().success());
        read_until(&mut ours, "\x1b[K");
    }
}

#[test]
fn runaway_recursion_stops_at_the_memory_limit() {
    let folder = Folder::with(
        "param kind = none.
        tree(1) <- kind(rows).
        tree(2 * N + Bit) <- tree(N), between(0, 1, Bit).
        word(a) <- kind(text).
        word(W ++ W) <- word(W).
        counter(0) <- kind(bits).
        counter(N + 1) <- counter(N).
        ?- counter(_N).
        ?- tree(0).
        ?- word(b).",
    );
    for engine in ENGINES {
        for (kind, place, name) in [
            ("kind=rows", "main.dl:3:", "tree"),
            ("kind=text", "main.dl:5:", "word"),
            ("kind=bits", "main.dl:7:", "counter"),
        ] {
            let message =
                folder.ordlog(&["run", "main.dl", "--engine", engine, "--max-memory", "24M", "--set", kind]).fails(1);
            assert!(
                message.starts_with(place) && message.contains(name) && message.contains("24M"),
                "{engine}: {message}"
            );
        }
    }
}
