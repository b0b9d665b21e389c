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

    let mut joiner = CppJoiner::new(root.join("cpp"));
    for ending in ["hpp", "cpp"] {
        let (includes, body) = joiner.join(ending);
        write(&format!("includes.{ending}"), &includes);
        write(&format!("body.{ending}"), &body);
    }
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
struct CppJoiner {
    folder: PathBuf,
    seen: BTreeSet<String>,
    includes: String,
    body: String,
}

impl CppJoiner {
    fn new(folder: PathBuf) -> Self {
        CppJoiner { folder, seen: BTreeSet::new(), includes: String::new(), body: String::new() }
    }

    fn join(&mut self, ending: &str) -> (String, String) {
        for name in names(&self.folder, ending) {
            self.add(&name);
        }
        (std::mem::take(&mut self.includes), std::mem::take(&mut self.body))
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
