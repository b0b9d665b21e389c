//! Finds the cases. tests/README.md describes the three forms.

use crate::case::Case;
use crate::support::{files, listing, repository};
use std::fs;
use std::path::Path;

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found == ending)
}

fn name_within(folder: &Path, path: &Path) -> String {
    path.strip_prefix(folder).unwrap().display().to_string()
}

/// The title and the content of each part of `text` that opens with a line `marker title`.
fn parts<'a>(text: &'a str, marker: &str) -> Vec<(&'a str, String)> {
    let mut parts = Vec::new();
    for line in text.split_inclusive('\n') {
        if let Some(title) = line.strip_prefix(marker) {
            parts.push((title.trim(), String::new()));
        } else if let Some((_, content)) = parts.last_mut() {
            content.push_str(line);
        }
    }
    parts
}

pub fn case_files() -> Vec<Case> {
    let mut cases = Vec::new();
    for path in listing(&repository().join("tests/cases")).iter().filter(|path| has_ending(path, "cases")) {
        let group = path.file_stem().unwrap().display();
        let text = fs::read_to_string(path).unwrap();
        cases.extend(parts(&text, "=== ").iter().map(|(name, body)| case(format!("{group}: {name}"), body)));
    }
    cases
}

fn case(name: String, body: &str) -> Case {
    let mut case = Case { name, ..Case::default() };
    for (title, content) in parts(body, "--- ") {
        match title.split_whitespace().collect::<Vec<_>>()[..] {
            ["command"] => case.command = Some(content),
            ["args"] => case.arguments = content,
            ["stdout"] => case.stdout = Some(content),
            ["shows"] => case.shows = content,
            ["stderr"] => case.says = content,
            ["error"] => (case.status, case.says) = (1, content),
            ["usage"] => (case.status, case.says) = (2, content),
            ["wrote", file] => case.wrote.push((file.to_owned(), Some(content))),
            ["absent", file] => case.wrote.push((file.to_owned(), None)),
            [file, ref style @ ..] => case.files.push((file.to_owned(), encode(content, style))),
            [] => panic!("{}: a section has no title", case.name),
        }
    }
    assert!(case.status != 0 || case.stdout.is_some() || !case.shows.is_empty(), "{}: no result is given", case.name);
    case
}

fn encode(text: String, style: &[&str]) -> Vec<u8> {
    let text = if style.contains(&"crlf") { text.replace('\n', "\r\n") } else { text };
    let units = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    match style.iter().copied().find(|word| *word != "crlf").unwrap_or("utf-8") {
        "utf-8" => text.into_bytes(),
        "utf-8-sig" => format!("\u{feff}{text}").into_bytes(),
        "utf-16" => units(&format!("\u{feff}{text}"), u16::to_le_bytes),
        "utf-16-le" => units(&text, u16::to_le_bytes),
        "utf-16-be" => units(&text, u16::to_be_bytes),
        "cp1252" | "latin-1" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        other => panic!("unknown encoding {other}"),
    }
}

pub fn examples() -> Vec<Case> {
    let folders = listing(&repository().join("examples"));
    folders.iter().filter(|folder| folder.join("main.dl").exists()).map(|folder| example(folder)).collect()
}

fn example(folder: &Path) -> Case {
    let text = |path: &Path| fs::read_to_string(path).ok();
    let name = name_within(repository(), folder);
    let written = folder.join("expected-files");
    Case {
        files: files(folder).iter().map(|path| (name_within(folder, path), fs::read(path).unwrap())).collect(),
        arguments: text(&folder.join("args")).unwrap_or_default(),
        stdout: Some(text(&folder.join("expected")).unwrap_or_else(|| panic!("{name} has no file `expected`"))),
        wrote: files(&written).iter().map(|path| (name_within(&written, path), text(path))).collect(),
        name,
        ..Case::default()
    }
}

/// A fenced block of a Markdown page.
struct Block<'a> {
    line: usize,
    language: &'a str,
    /// What follows the language on the opening line.
    remark: &'a str,
    content: String,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((opening, line)) = lines.find(|(text, _)| text.starts_with("```")) {
        let title = opening.trim_start_matches('`');
        let fence = &opening[..opening.len() - title.len()];
        let (language, remark) = title.split_once(' ').unwrap_or((title, ""));
        let inside = lines.by_ref().take_while(|(text, _)| *text != fence);
        blocks.push(Block { line, language, remark, content: inside.map(|(text, _)| format!("{text}\n")).collect() });
    }
    blocks
}

pub fn documents() -> Vec<Case> {
    let mut cases = Vec::new();
    let pages = listing(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    for path in pages.filter(|path| has_ending(path, "md") && path.exists()) {
        let page = fs::read_to_string(&path).unwrap();
        let mut files = Vec::new();
        for [block, next] in blocks(&page).array_windows() {
            if let Some(name) = block.remark.strip_prefix("file=") {
                files.push((name.to_owned(), block.content.clone().into_bytes()));
            }
            if block.language == "prolog" && next.language == "text" && !next.remark.starts_with("file=") {
                let name = format!("{}:{}", name_within(repository(), &path), block.line);
                let mut case = Case { name, files: files.clone(), ..Case::default() };
                case.files.push(("main.dl".to_owned(), block.content.clone().into_bytes()));
                let shown = next.content.clone();
                match next.remark {
                    "error" => (case.status, case.says) = (1, shown),
                    options if options.starts_with('-') => {
                        (case.arguments, case.stdout) = (options.into(), Some(shown))
                    }
                    "" => case.stdout = Some(shown),
                    command => (case.command, case.shows) = (Some(command.to_owned()), shown),
                }
                cases.push(case);
            }
        }
    }
    cases
}
