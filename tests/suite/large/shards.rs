use std::fs;

use hybrep_benches::Layout;

use crate::support::{Run, Scratch, fixture, generated, hybrep, sample};

fn shards(scratch: &Scratch, input: &str, count: usize, flags: &[&str], code: i32) -> Vec<String> {
    let make = |number| {
        let (path, shard) = (scratch.path(&format!("{number}.hbr")), format!("{number}/{count}"));
        hybrep(&[&["convert", input, "-o", &path, "--shard", &shard], flags].concat()).exits(code);
        path
    };
    (1..=count).rev().map(make).collect()
}

fn merge<'s>(shards: impl IntoIterator<Item = &'s String>, output: &str) -> Run {
    let shards: Vec<&str> = shards.into_iter().map(String::as_str).collect();
    hybrep(&[&["merge", "-o", output], &shards[..]].concat())
}

fn faces(path: &str) -> u64 {
    hybrep(&["info", path, "--json"]).exits(0).json()["counts"]["distinct"]["faces"]
        .as_u64()
        .unwrap()
}

#[test]
fn merged_shards_are_the_very_file_of_a_single_run() {
    let scratch = Scratch::new();
    let distinct = generated(&scratch, &sample(), Layout::Distinct { copies: 3 });
    let levels = scratch.path("levels.hbr");
    hybrep(&["simplify", &sample(), "-o", &levels, "--lod", "100,40"]).exits(0);
    for (input, count, flags) in [
        (&distinct, 3, &[][..]),
        (&distinct, 2, &["--classify", "mesh", "--max-memory", "1GB"]),
        (&sample(), 2, &["--effort", "best"]),
        (&levels, 2, &[]),
        (&fixture("step/cone.step"), 4, &[]),
    ] {
        let (whole, merged) = (scratch.convert(input, "whole.hbr", flags), scratch.path("m.hbr"));
        merge(&shards(&scratch, input, count, flags, 0), &merged).exits(0);
        assert!(fs::read(merged).unwrap() == fs::read(whole).unwrap(), "{input} {flags:?}");
    }
}

#[test]
fn each_shard_is_a_model_with_a_fair_share_of_the_faces() {
    let scratch = Scratch::new();
    let input =
        generated(&scratch, &fixture("step/rounded-cube.step"), Layout::Distinct { copies: 300 });
    let (whole, shards) =
        (scratch.convert(&input, "a.hbr", &[]), shards(&scratch, &input, 3, &[], 0));
    let shares: Vec<u64> = shards.iter().map(|shard| faces(shard)).collect();
    assert_eq!(shares.iter().sum::<u64>(), faces(&whole));
    assert!(shares.iter().all(|share| 4 * share > faces(&whole)), "{shares:?}");
    hybrep(&["convert", &shards[0], "-o", &scratch.path("a.stl")]).exits(0).says("shard 3/3");

    merge(&shards, &scratch.path("merged.glb")).exits(0);
    let direct = scratch.convert(&whole, "whole.glb", &[]);
    assert!(fs::read(scratch.path("merged.glb")).unwrap() == fs::read(direct).unwrap());
}

#[test]
fn a_loss_is_merged_once() {
    let scratch = Scratch::new();
    let input = scratch.edited("step/plate.step", "= PLANE(", "= UNHEARD_OF_SURFACE(");
    let (whole, merged) = (scratch.path("whole.hbr"), scratch.path("merged.hbr"));
    hybrep(&["convert", &input, "-o", &whole]).exits(3);
    let run = merge(&shards(&scratch, &input, 3, &[], 3), &merged).exits(3);
    assert_eq!(run.stderr.matches("lost: face #").count(), 1);
    assert!(fs::read(merged).unwrap() == fs::read(whole).unwrap());
}

#[test]
fn shards_that_do_not_make_one_model_are_refused() {
    let (scratch, input) = (Scratch::new(), fixture("step/cone.step"));
    let (all, output) = (shards(&scratch, &input, 3, &[], 0), scratch.write("out.hbr", "old"));
    merge(&all[..2], &output).exits(2).says("missing shard 1/3");
    merge(all.iter().chain(&all[..1]), &output).exits(2).says("it is shard 3/3, and so is");
    merge(&all, &all[0]).exits(2).says("it is the input");

    let other = scratch.edited("step/cone.step", "ENDSEC;", "/* revised */ENDSEC;");
    let whole = fs::read(&all[0]).unwrap();
    for (odd, cause) in [
        (scratch.convert(&input, "a.hbr", &[]), "it is no shard"),
        (scratch.convert(&all[2], "b.hbr", &[]), "it is no shard"),
        (scratch.convert(&input, "c.hbr", &["--shard", "1/4"]), "one of 4 shards"),
        (
            scratch.convert(&input, "d.hbr", &["--shard", "1/3", "--angle", "9"]),
            "same input, flags",
        ),
        (scratch.convert(&other, "e.hbr", &["--shard", "1/3"]), "same input, flags"),
        (scratch.write("f.hbr", &whole[..whole.len() - 1]), "cut short"),
    ] {
        merge([&all[0], &all[1], &odd], &output).exits(2).says(&odd).says(cause);
    }
    assert_eq!(fs::read(&output).unwrap(), b"old");
    for (shard, name, cause) in
        [("0/3", "a.hbr", "from 1"), ("4/3", "a.hbr", "from 1"), ("1/3", "a.glb", ".hbr")]
    {
        hybrep(&["convert", &input, "-o", &scratch.path(name), "--shard", shard])
            .exits(2)
            .says(cause);
    }
}
