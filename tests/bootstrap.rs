//! The compiler compiles itself, and all its forms agree.

mod support;

use support::{repository, Finish, Folder};

const TARGETS: [(&str, &str); 2] = [("cpp", "cpp"), ("rust", "rs")];

/// Leaves the compiler, built through `target`, in the folder of that name.
fn reaches_a_fixpoint(folder: &Folder, target: &str, ending: &str) {
    folder.ordlog(&["bootstrap", "--target", target, "-D", target]).succeeds();
    let stage = |number| folder.read(&format!("{target}/stage{number}.{ending}"));
    assert!(stage(1) == stage(2), "the stages differ for {target}");
    let shipped = folder.ordlog(&["compile", "meta/main.dl", "--target", target]).current_dir(repository()).succeeds();
    assert!(shipped == stage(1), "the compiler inside ordlog differs from the evaluator for {target}");
}

#[test]
fn both_fixpoints_hold_and_every_form_of_the_compiler_prints_the_same() {
    let folder = Folder::with(
        "use graph as roads.
         input road(from: string, to: string, length: number) from 'roads.csv'.
         roads::edge(From, To) <- road(From, To, _).
         distance('tab\\t\"é\"') <= 0.5.
         distance(To) <= distance(From) + Length <- road(From, To, Length).
         near<D>(Place) <- D = distance(Place), not roads::reach(Place, Place).
         output<N>(#
           <$N>. <$Place>
         #) <- near[N](Place).",
    );
    std::thread::scope(|scope| {
        for (target, ending) in TARGETS {
            let folder = &folder;
            scope.spawn(move || reaches_a_fixpoint(folder, target, ending));
        }
    });

    let meta = repository().join("meta/main.dl");
    let facts = folder.path("facts");
    let compilers = TARGETS.map(|(built_through, _)| folder.path(built_through).join("ordlogc"));
    let compile_with = |compiler, setting: &str| folder.tool(compiler, &["-F", "facts", "--set", setting]).succeeds();

    folder.ordlog(&["facts", "main.dl", "-D", "facts"]).succeeds();
    for (target, _) in TARGETS {
        let setting = format!("target={target}");
        let direct = folder.ordlog(&["compile", "main.dl", "--target", target]).succeeds();
        let evaluated = folder.ordlog(&["run", "-F", "facts", "--set", &setting]).arg(&meta).succeeds();
        assert!(evaluated == direct, "meta/main.dl on the evaluator differs for {target}");
        for compiler in &compilers {
            assert!(compile_with(compiler, &setting) == direct, "{} differs for {target}", compiler.display());
        }
    }

    folder.ordlog(&["facts", "meta/main.dl", "-D"]).arg(facts).current_dir(repository()).succeeds();
    let [through_cpp, through_rust] = &compilers;
    assert!(compile_with(through_cpp, "target=rust") == folder.read("rust/stage2.rs"));
    assert!(compile_with(through_rust, "target=cpp") == folder.read("cpp/stage2.cpp"));
}
