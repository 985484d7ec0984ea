//! What follows the flags in each command's help.

pub const OVERVIEW: &str = "\
Examples:
  hybrep convert pump.step -o pump.glb
  hybrep info pump.step
  hybrep simplify pump.step -o outline.step --lod 40
  hybrep check pump.step --report findings.html
  hybrep view pump.step
  hybrep batch catalogue --out light

Each command's --help has more.

Exit codes:
  0  done
  1  check found an error, compare a deviation, or clash an interference or too little clearance
  2  bad usage, unreadable input or unwritable output
  3  done, but geometry was lost";

pub const CONVERT: &str = "\
Examples:
  hybrep convert pump.step -o pump.hbr
  hybrep convert pump.step -o pump.glb --quality fine
  hybrep convert pump.step -o pump.stl --tolerance 0.05mm --angle 10
  hybrep convert pump.hbr -o pump.stp --schema ap242
  hybrep convert scan.stl -o scan.glb --units inch
  hybrep convert pump.step -o pump.png --size 800x600 --view iso
  hybrep convert pump.hbr -o review.html
  hybrep convert plant.step -o plant.hbr --max-memory 600MB
  hybrep convert plant.step -o plant-2.hbr --shard 2/8";

pub const INFO: &str = "\
Examples:
  hybrep info pump.step
  hybrep info pump.hbr --json
  hybrep info pump.step --classify auto";

pub const SIMPLIFY: &str = "\
Examples:
  hybrep simplify pump.step -o outline.step --lod 40 --report features.html
  hybrep simplify pump.step -o pump.hbr --lod 100,50,20 --drop 'Bolt*'
  hybrep simplify pump.step -o pump.glb --max-triangles 5000";

pub const CHECK: &str = "\
Examples:
  hybrep check pump.step --report findings.pdf
  hybrep check pump.igs --repaired --set gaps.high.error=0.1
  hybrep check wing.cgns --against wing.step --report cells.html";

pub const COMPARE: &str = "\
Examples:
  hybrep compare pump.step pump.hbr
  hybrep compare pump.step pump.stl --tolerance 0.1mm";

pub const CLASH: &str = "\
Examples:
  hybrep clash pump.step
  hybrep clash pump.step --clearance 2 --report clashes.html";

pub const VIEW: &str = "\
Examples:
  hybrep view pump.hbr
  hybrep view pump.step --clash --no-open --port 8000";

pub const BATCH: &str = "\
Examples:
  hybrep batch catalogue --out light
  hybrep batch pumps valves --out web --to glb --quality fine
  hybrep batch catalogue --out outlines --to step --lod 40
  hybrep batch catalogue --out light --jobs 4 --timeout 2m --max-memory 2GB";

pub const MERGE: &str = "\
Examples:
  hybrep convert plant.step -o plant-1.hbr --shard 1/2
  hybrep convert plant.step -o plant-2.hbr --shard 2/2
  hybrep merge plant-1.hbr plant-2.hbr -o plant.hbr";

pub const COMPLETIONS: &str = "\
Examples:
  hybrep completions bash > ~/.local/share/bash-completion/completions/hybrep
  hybrep completions zsh > ~/.zfunc/_hybrep
  hybrep completions fish > ~/.config/fish/completions/hybrep.fish";
