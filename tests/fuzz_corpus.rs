//! Replays the inputs kept from fuzzing, through the same checks.

#[path = "../fuzz/checks/mod.rs"]
mod checks;

use std::fs;

#[test]
fn the_kept_inputs_pass() {
    for (target, _) in checks::TARGETS {
        let inputs: Vec<_> = fs::read_dir(format!("fuzz/corpus/{target}")).unwrap().collect();
        assert!(!inputs.is_empty());
        for input in inputs {
            let path = input.unwrap().path();
            println!("{}", path.display());
            checks::run(target, &fs::read(path).unwrap());
        }
    }
}
