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

    let folder = root.join("cpp");
    let write_cpp = |name: &str, joined: &CppJoiner| {
        write(&format!("includes.{name}"), &joined.includes);
        write(&format!("body.{name}"), &joined.body);
    };
    let mut headers = CppJoiner { folder: folder.clone(), ..CppJoiner::default() };
    names(&folder, "hpp").iter().for_each(|name| headers.add(name));
    write_cpp("hpp", &headers);

    let mut whole = CppJoiner { includes: String::new(), body: String::new(), ..headers };
    let mut halves = [whole.clone(), whole.clone()];
    // A file that others include says so with this pragma, and goes wherever they go.
    for name in names(&folder, "cpp").iter().filter(|name| !read(&folder.join(name)).contains("#pragma once")) {
        whole.add(name);
        halves[usize::from(halves[1].body.len() < halves[0].body.len())].add(name);
    }
    write_cpp("cpp", &whole);
    write_cpp("0.cpp", &halves[0]);
    write_cpp("1.cpp", &halves[1]);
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
