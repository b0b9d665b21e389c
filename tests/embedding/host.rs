//! Two programs, and two instances of one, in a process.

mod awkward;
mod routes;

fn show<const N: usize>(rows: impl Iterator<Item = [awkward::Value; N]>) {
    for row in rows {
        println!("{}", row.map(|cell| format!("{cell} ")).concat());
    }
}

fn main() -> Result<(), awkward::Fault> {
    let (mut one, mut other) = (awkward::Program::new(), awkward::Program::new());
    let mut routes = routes::Program::new();
    assert!(one.get_share().is_err());
    one.add_class("Ann", 4, Some(2.0.into()), "")?;
    one.add_class("Bob", 5u32, None, "")?;
    one.add_a_edge(1, 0)?;
    one.add2_a_edge(2, 0)?;
    one.add_gr_C3_B6_C3_9Fe(1i64 << 40)?;
    one.set_type(0.5)?;
    one.set_unused("at all")?;
    for word in ["b", "a", "b"] {
        one.add_run(word)?;
    }
    other.add_class("Cy", 0, Some(1.into()), "")?;
    routes.add_leg("Harbour", "Market", 2).unwrap();

    let beside = std::thread::spawn(move || routes.run().map(|()| routes));
    one.run()?;
    let routes = beside.join().unwrap().unwrap();
    assert!(other.run().unwrap_err().to_string().starts_with("awkward.dl:12:"));
    assert!(other.output(std::io::stdout()).is_err());

    show(one.get_share()?);
    show(one.get_twins()?);
    show(one.get_scaled()?);
    println!("{} {}", one.get_some()?.len(), routes.get_trip().unwrap().len());
    one.output(std::io::stdout())?;
    println!();

    let [name, share, pay] = one.get_share()?.next().unwrap();
    assert_eq!((name.as_str(), share.as_f64(), share.as_i64(), pay.as_i64()), (Some("Ann"), Some(2.5), None, Some(2)));
    assert!(one.output(&mut [0u8; 2][..]).is_err());
    assert!(other.set_type(f64::NAN).is_err());
    Ok(())
}
