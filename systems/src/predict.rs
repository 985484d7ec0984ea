//! Puts a prediction from its boundary in place of each freeform surface that allows it.

use bevy_ecs::component::Component;
use bevy_ecs::world::World;
use hybrep_engine::geometry::Surface;
use hybrep_engine::prediction::{self, Prediction, Predictions, Standing};
use hybrep_engine::topology::{Brep, Face};

use crate::bodies::{Member, members, update_bodies};
use crate::restore::Restored;
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "predict";

/// The share of the tolerance that a prediction may use. Meshing it takes the rest.
const TOLERANCE_SHARE: f64 = 0.5;
/// What is held back for the gaps between measured points, as a share of that.
const SAMPLING_SHARE: f64 = 0.1;
/// The rounding of its edges moves a predicted surface by less than so many times the precision.
const MAGNIFICATION: f64 = 10.0;

pub(crate) fn predict(world: &mut World) -> Result<usize, RunError> {
    let settings = world.resource::<Settings>().clone();
    let is_due = |member: &Member| match world.get::<Predictions>(member.body) {
        Some(earlier) => earlier.standing == Standing::Stale,
        None => settings.predict,
    };
    let due: Vec<Member> = members(world).into_iter().filter(is_due).collect();
    let work = |world: &World, member: Member, brep: Brep| {
        // A prediction of a prediction would add their errors.
        let (deviation, found) = match world.get::<Predictions>(member.body) {
            Some(earlier) => (
                earlier.deviation,
                still_true(&brep, earlier, settings.precision * member.diagonal(world)),
            ),
            None => {
                let Search { deviation, found, .. } =
                    Search::new(world, member, &brep, world.get(member.body));
                (
                    deviation,
                    found.into_iter().map(|it| ((it.face, it.recipe), Some(it.surface))).collect(),
                )
            }
        };
        let (recipes, surfaces): (Vec<_>, _) = found.into_iter().unzip();
        let predictions = Predictions { deviation, recipes, standing: Standing::Pending };
        (!predictions.recipes.is_empty()).then(|| Restored::new(world, brep, predictions, surfaces))
    };
    Ok(update_bodies(world, NAME, &due, work, |world, member, restored| {
        world.entity_mut(member.body).remove::<Search>();
        restored.into_iter().for_each(|restored| restored.store(world, member));
    }))
}

/// The predictions of a body. Classification leaves its own on the body, so that the faces which
/// stay exact need no second search.
#[derive(Component)]
pub(crate) struct Search {
    /// What the settings allow the body.
    deviation: f64,
    pub found: Vec<Prediction>,
    /// The source id of each face, and whether it was reversed.
    faces: Vec<(u64, bool)>,
}

impl Search {
    /// Takes from an `earlier` search what still holds.
    pub fn new(world: &World, member: Member, brep: &Brep, earlier: Option<&Self>) -> Self {
        let (settings, diagonal) = (world.resource::<Settings>(), member.diagonal(world));
        let limits = settings.quality.limits(diagonal);
        // Two digits are cheap to store, and leave it a little under its share.
        let deviation =
            format!("{:.1e}", 0.95 * TOLERANCE_SHARE * limits.distance()).parse().unwrap_or(0.0);
        let margin = SAMPLING_SHARE * deviation + MAGNIFICATION * settings.precision * diagonal;
        let faces: Vec<_> = brep.faces.iter().map(|face| (face.source, face.reversed)).collect();
        let (mut found, is_due) = earlier
            .filter(|earlier| earlier.deviation == deviation && earlier.describes(brep))
            .map_or_else(|| (Vec::new(), vec![true; faces.len()]), |earlier| earlier.check(brep));
        let bounds = [deviation, margin];
        found.extend(prediction::predict_faces(brep, &limits, bounds, settings.effort, &is_due));
        found.sort_by_key(|prediction| prediction.face);
        Self { deviation, found, faces }
    }

    /// Whether the faces have kept their places, and the exact ones their outsides.
    fn describes(&self, brep: &Brep) -> bool {
        let is_same = |(face, &(source, reversed)): (&Face, &(u64, bool))| {
            face.source == source && (face.reversed == reversed || face.surface().is_none())
        };
        self.faces.len() == brep.faces.len() && brep.faces.iter().zip(&self.faces).all(is_same)
    }

    /// The predictions whose recipes still give their surfaces, and for each face whether its
    /// recipe does not, as when a neighbour that it leant on has been meshed.
    fn check(&self, brep: &Brep) -> (Vec<Prediction>, Vec<bool>) {
        let exact =
            || self.found.iter().filter(|it| brep.faces[it.face as usize].surface().is_some());
        let recipes = exact().map(|it| (it.face, it.recipe.clone())).collect();
        let stored =
            Predictions { deviation: self.deviation, recipes, standing: Standing::Pending };
        let (mut kept, mut is_stale) = (Vec::new(), vec![false; brep.faces.len()]);
        for (prediction, surface) in exact().zip(prediction::restore(brep, &stored)) {
            if surface.as_ref() == Some(&prediction.surface) {
                kept.push(prediction.clone());
            } else {
                is_stale[prediction.face as usize] = true;
            }
        }
        (kept, is_stale)
    }
}

type Found = Vec<((u32, prediction::Recipe), Option<Surface>)>;

/// The recipes that give their faces' surfaces to within `reach`, although the body has changed.
fn still_true(brep: &Brep, earlier: &Predictions, reach: f64) -> Found {
    let agree = |a: &Surface, b: &Surface| match (a, b) {
        (Surface::Nurbs(a), Surface::Nurbs(b)) => {
            a.knots() == b.knots()
                && a.controls().zip(b.controls()).all(|(a, b)| a.0.distance(b.0) <= reach)
        }
        (a, b) => a == b,
    };
    let holds = |((face, _), surface): &((u32, _), Option<Surface>)| {
        let now = brep
            .faces
            .get(*face as usize)
            .filter(|face| !face.reversed)
            .and_then(|face| face.surface());
        now.zip(surface.as_ref()).is_some_and(|(now, surface)| agree(now, surface))
    };
    earlier.recipes.iter().cloned().zip(prediction::restore(brep, earlier)).filter(holds).collect()
}
