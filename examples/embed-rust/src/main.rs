mod routes {
    include!(concat!(env!("OUT_DIR"), "/routes.rs"));
}

fn main() -> Result<(), routes::Fault> {
    let mut routes = routes::Program::new();
    routes.add_leg("Harbour", "Market", 2)?;
    routes.add_leg("Market", "Castle", 1.5)?;
    routes.add_leg("Harbour", "Castle", 4)?;
    routes.add_leg("Castle", "Harbour", 3)?;

    for start in ["Harbour", "Market"] {
        routes.set_start(start)?;
        routes.run()?;
        for [stop, cost] in routes.get_trip()? {
            println!("{stop}: {cost}");
        }
        routes.output(std::io::stdout())?;
    }
    Ok(())
}
