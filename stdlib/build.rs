//! Lists the Datalog modules, and joins the files of each runtime into the texts that emitted programs carry.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo names the package's folder"));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo names the output folder"));
    let write = |name: &str, text: &str| fs::write(out.join(name), text).expect("the output folder is writable");

    write("modules.rs", &module_list(&root));
    write("runtime.rs", &rust_runtime(&root.join("rust")));

    write("cpp.rs", &cpp_runtime(&root.join("cpp")));
}

/// The optional parts of the C++ runtime, with their files. All other files are its core. See cpp/hooks.hpp.
const PARTS: [(&str, &[&str]); 7] = [
    ("input", &["input.cpp"]),
    ("arithmetic", &["arithmetic.cpp"]),
    ("intersection", &["intersection.cpp"]),
    ("ranking", &["ranking.cpp"]),
    ("text", &["pen.cpp", "quoting.cpp", "strings.cpp", "text.cpp"]),
    ("files", &["files.cpp", "formats.cpp", "litter.cpp", "staging.cpp"]),
    ("unfolding", &["sequence.cpp", "unfold.cpp"]),
];

/// These files are the first half of the core. They take as long to compile as the others do.
const FIRST_HALF: &str = "arena best blocks delta directory distinct engine evaluation frozen growing \
    progress results rounds set shard store worker writer";

/// An expression of the type `CppRuntime`.
fn cpp_runtime(folder: &Path) -> String {
    let nothing = CppJoiner { folder: folder.to_owned(), ..CppJoiner::default() };
    let mut headers = nothing.clone();
    names(folder, "hpp").iter().for_each(|name| headers.add(name));

    let (mut core, mut halves) = (headers.clone(), [nothing.clone(), nothing.clone()]);
    let is_optional = |name: &str| PARTS.iter().any(|part| part.1.contains(&name));
    // A file that others include says so with this pragma, and goes wherever they go.
    let is_included = |name: &str| read(&folder.join(name)).contains("#pragma once");
    for name in names(folder, "cpp").iter().filter(|name| !is_optional(name) && !is_included(name)) {
        core.add(name);
        let is_first = FIRST_HALF.split(' ').any(|stem| name.strip_suffix(".cpp") == Some(stem));
        halves[usize::from(!is_first)].add(name);
    }

    let (mut whole, mut parts) = (core.clone(), String::new());
    for (name, files) in PARTS {
        let (mut alone, mut after_core) = (nothing.clone(), core.clone());
        (after_core.includes, after_core.body) = Default::default();
        for file in files {
            [&mut alone, &mut after_core, &mut whole].into_iter().for_each(|joiner| joiner.add(file));
        }
        parts +=
            &format!("CppPart {{ name: {name:?}, alone: {:?}, after_core: {:?} }},", alone.text(), after_core.text());
    }
    let (headers, core, halves) = (headers.text(), core.text(), halves.map(|half| half.text()));
    let CppJoiner { includes, body, .. } = whole;
    format!(
        "CppRuntime {{ headers: {headers:?}, core: {core:?}, core_halves: {halves:?}, parts: &[{parts}], \
         includes: {includes:?}, body: {body:?} }}"
    )
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

fn names(folder: &Path, ending: &str) -> BTreeSet<String> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()));
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| name.rsplit_once('.').is_some_and(|parts| parts.1 == ending)).collect()
}

fn module_list(folder: &Path) -> String {
    let entry = |name: &String| format!("({:?}, {:?}),\n", name.trim_end_matches(".dl"), read(&folder.join(name)));
    format!("&[{}]", names(folder, "dl").iter().map(entry).collect::<String>())
}

fn rust_runtime(folder: &Path) -> String {
    let mut text = String::from("#[allow(dead_code, unused_imports)]\nmod runtime {\n");
    paste_module(&folder.join("mod.rs"), folder, &mut text);
    text + "}\n"
}

/// Copies a file, with each `mod name;` replaced by the module itself. Indenting it would change string literals.
fn paste_module(file: &Path, folder: &Path, text: &mut String) {
    for line in read(file).lines() {
        let declared = line.strip_prefix("pub ").unwrap_or(line).strip_prefix("mod ");
        if let Some(name) = declared.and_then(|rest| rest.strip_suffix(';')) {
            let inner = folder.join(name);
            let file = [inner.with_extension("rs"), inner.join("mod.rs")].into_iter().find(|file| file.exists());
            *text += &format!("\n{} {{\n", line.trim_end_matches(';'));
            paste_module(&file.unwrap_or_else(|| panic!("no file for module {name}")), &inner, text);
            *text += "}\n";
        } else {
            *text += &format!("{line}\n");
        }
    }
}

/// Puts each C++ file after those that it includes, and gathers the system includes in front.
#[derive(Clone, Default)]
struct CppJoiner {
    folder: PathBuf,
    seen: BTreeSet<String>,
    includes: String,
    body: String,
}

impl CppJoiner {
    fn text(&self) -> String {
        format!("{}{}", self.includes, self.body)
    }

    fn add(&mut self, name: &str) {
        if !self.seen.insert(name.to_string()) {
            return;
        }
        // Only this file may include under a condition, so it goes in front as it stands.
        let is_system = name == "system.hpp";
        let mut own = String::new();
        for line in read(&self.folder.join(name)).lines().filter(|line| *line != "#pragma once") {
            if let Some(rest) = line.strip_prefix("#include \"") {
                self.add(rest.split('"').next().unwrap_or(rest));
            } else if line.starts_with("#include <") && !is_system {
                if !self.includes.lines().any(|known| known == line) {
                    self.includes += &format!("{line}\n");
                }
            } else if !(line.is_empty() && own.ends_with("\n\n")) {
                own += &format!("{line}\n");
            }
        }
        *(if is_system { &mut self.includes } else { &mut self.body }) += &format!("{}\n\n", own.trim());
    }
}
