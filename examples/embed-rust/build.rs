fn main() -> Result<(), ordlog::Error> {
    ordlog::build_module("routes.dl")
}
