fn main() {
    let path = std::env::args().nth(1).unwrap();
    match ordlog_bootstrap::Program::load(path.as_ref(), &[]) {
        Ok(p) => p.facts(&mut |r, c| println!("{r} {c:?}")),
        Err(e) => e.iter().for_each(|e| eprintln!("{e}")),
    }
}
