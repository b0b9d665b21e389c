#[test]
fn prints_the_trips() {
    let run = std::process::Command::new(env!("CARGO_BIN_EXE_embed-rust")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&run.stdout), include_str!("../expected"));
}
