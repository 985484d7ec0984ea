//! The results of a check, as the PDF has them.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::checks::{Grade, Member};
use hybrep_engine::model::{Body, Model, SourceId};
use hybrep_formats::pdf::{Contents, Finding};
use hybrep_systems::{Defects, Found};

use super::arguments::Check;
use super::rows::{Row, Tally};
use super::summary::verdict;
use crate::cli::conversion::title_of;
use crate::cli::numbers::{counted, grouped};

/// A PDF lists this many findings of each test, the worst; JSON has them all.
const MOST_LISTED: usize = 200;

/// `rows` are those of the model's [`Defects`].
pub fn contents(model: &Model, arguments: &Check, tallies: &[Tally], rows: &[Row]) -> Contents {
    let mut contents = Contents::default();
    contents.title = title_of(&arguments.source.input);
    let state = if arguments.repaired { "after sewing" } else { "as the file has it" };
    let tests = counted(tallies.len(), "test");
    contents.summary.push(format!("{} in {tests} of the model {state}", verdict(tallies)));
    contents.summary.extend(arguments.only.remark());

    let found = model.world().get_resource::<Defects>().into_iter().flat_map(|it| &it.0);
    let (mut listed, mut findings) = (vec![0; tallies.len()], Vec::new());
    for (row, found) in rows.iter().zip(found) {
        let test = tallies.iter().position(|tally| tally.test == row.test);
        if let Some(test) = test.filter(|&test| listed[test] < MOST_LISTED) {
            listed[test] += 1;
            findings.push(finding(model, row, found));
        }
    }
    contents.findings = Some(findings);
    for (tally, listed) in tallies.iter().zip(listed).filter(|it| it.1 > 0) {
        let (test, counts) = (tally.test, verdict(std::slice::from_ref(tally)));
        let mut note = format!("{test}: the {}. {counts}", test.meaning());
        if listed < tally.errors + tally.warnings {
            note += &format!("; the worst {} are listed", grouped(listed));
        }
        contents.notes.push(note + ".");
    }
    contents
}

fn finding(model: &Model, row: &Row, found: &Found) -> Finding {
    let mut finding = Finding::default();
    finding.is_error = row.severity == Grade::Error;
    finding.test = row.test.name().into();
    (finding.subject, finding.measure) = (row.subject(), row.measure());
    finding.path.clone_from(&row.path);
    finding.place = row.place();
    finding.position = row.position.into();
    finding.owners = Some([found.part, found.body]);
    // `--mesh` sews the model after it is checked, which may renumber its members.
    let body = model.get::<Body>(found.body);
    let stands = |list: Option<&Vec<Entity>>, index: u32, id: u64| {
        list.and_then(|list| model.get(*list.get(index as usize)?)) == Some(&SourceId(id))
    };
    let other = found.defect.other.zip(found.other_id);
    for (member, id) in std::iter::once((found.defect.member, found.id)).chain(other) {
        match member {
            // A whole face in colour would hide that the fault is in one of its corners.
            Member::Face(index)
                if member == found.defect.member && stands(body.map(|it| &it.faces), index, id) =>
            {
                finding.faces.push(index as usize)
            }
            Member::Edge(index) if stands(body.map(|it| &it.edges), index, id) => {
                finding.edges.push(index as usize)
            }
            Member::Cell(index) => _ = finding.cell.get_or_insert(index as usize),
            _ => {}
        }
    }
    finding
}
