use hybrep_benches::Layout;

use crate::support::{Scratch, fixture, generated, hybrep};

#[test]
fn a_tree_ten_thousand_deep_converts_and_reads_back() {
    let scratch = Scratch::new();
    let input = generated(&scratch, &fixture("step/cone.step"), Layout::Deep { levels: 10_000 });
    let stored = scratch.convert(&input, "deep.hbr", &[]);
    for input in [input, stored] {
        let run = hybrep(&["convert", &input, "-o", &scratch.path("deep.glb"), "--json"]).exits(0);
        assert_eq!(run.json()["counts"]["instances"], 20_000);
    }
}

#[test]
fn a_wide_tree_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let layout = Layout::Wide { copies: 100, instances: 3000 };
    let input = generated(&scratch, &fixture("step/table.step"), layout);
    for name in ["out.glb", "out.hbr"] {
        let [one, five] = ["1", "5"].map(|threads| {
            std::fs::read(scratch.convert(&input, name, &["--threads", threads])).unwrap()
        });
        assert!(one == five, "{name}");
    }
}

#[test]
fn a_cycle_is_refused_by_name() {
    let scratch = Scratch::new();
    let input = generated(&scratch, &fixture("step/cone.step"), Layout::Deep { levels: 3 });
    let text = std::fs::read_to_string(input).unwrap();
    let lines = text.lines().filter(|line| line.contains("=PRODUCT_DEFINITION("));
    let ids: Vec<&str> = lines.filter_map(|line| line.split('=').next()).collect();
    let [.., bottom, _, top] = ids[..] else { panic!("there are three assemblies") };
    let back = format!("DATA;#9999=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{bottom},{top},$);");
    let input = scratch.write("in.step", text.replace("DATA;", &back));
    hybrep(&["convert", &input, "-o", &scratch.path("out.glb")])
        .exits(2)
        .says(r#""Level 2" holds "Level 0" holds "Level 1" holds "Level 2""#);
}

#[test]
fn billions_of_instances_are_refused_against_the_limit() {
    let scratch = Scratch::new();
    let layout = Layout::Nested { levels: 10, fan: 10 };
    let input = generated(&scratch, &fixture("step/cone.step"), layout);
    let convert = ["convert", &input, "-o", &scratch.path("out.hbr"), "--max-memory", "100MB"];
    hybrep(&convert).exits(2).says("limit of 20000000 instances");
}
