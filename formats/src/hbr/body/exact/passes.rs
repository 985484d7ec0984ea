use glam::DVec3;
use hybrep_engine::geometry::{Curve, Surface};
use hybrep_engine::prediction::{Predictions, Standing, placeholder};
use smallvec::SmallVec;

use super::circles::Circle;
use super::scene::{Memory, Role, Scene};
use super::splines::Bearings;
use crate::hbr::body::given::Given;
use crate::hbr::body::quadric::Quadric;
use crate::hbr::body::topology::{CurveKind, FaceKind, Link, Skeleton};
use crate::hbr::body::vertices::Corners;
use crate::hbr::stream::{Field, Stream, Wanted, context};
use crate::reading::LARGEST_LENGTH;
use crate::stored::{Fault, Grid, Record, line_through};

/// In place of the code of a record's kind.
const RECIPE: u64 = 18;

/// The exact geometry of a body.
#[derive(Default)]
pub struct Exact {
    pub curves: Vec<Option<Curve>>,
    /// With whether the outside is opposite to its normal.
    pub surfaces: Vec<Option<(Surface, bool)>>,
    /// By the faces' numbers in the walk.
    pub predictions: Option<Predictions>,
    quadrics: Vec<Option<Quadric>>,
}

impl Exact {
    /// The analytic surfaces on the two sides of an edge.
    pub fn guides(&self, link: &Link) -> SmallVec<[Quadric; 2]> {
        link.sides().filter_map(|face| self.quadrics[face]).collect()
    }
}

pub fn code<'s>(
    stream: &'s mut Stream,
    memory: &'s mut Memory,
    skeleton: &'s Skeleton,
    corners: &'s Corners,
    grid: Grid,
    given: Option<&'s Given<'s>>,
) -> Result<Exact, Fault> {
    let mut scene = Scene { stream, memory, skeleton, corners, grid, given };
    let circles = scene.circles()?;
    let mut exact = Exact::default();
    for (face, patch) in skeleton.faces.iter().enumerate() {
        let quadric = match patch.kind {
            FaceKind::Meshed | FaceKind::Other => None,
            FaceKind::Plane => Some(scene.plane(face, &circles)?),
            _ => Some(scene.revolved(face, &circles)?),
        };
        let surface = match quadric {
            Some(quadric) => {
                check_near(quadric.origin)?;
                let anchor = scene.corners_of(face).next().unwrap_or(quadric.origin);
                let is_flat = patch.kind == FaceKind::Plane;
                let reversed =
                    !is_flat && scene.is_reversed(face, scene.hollowness(face, &quadric, &circles));
                Some((
                    quadric.surface(if is_flat { DVec3::X } else { anchor - quadric.origin }),
                    reversed,
                ))
            }
            None if patch.kind == FaceKind::Other => {
                Some(scene.freeform(face, &mut exact.predictions)?)
            }
            None => None,
        };
        exact.quadrics.push(quadric);
        exact.surfaces.push(surface);
    }
    for (edge, link) in skeleton.edges.iter().enumerate() {
        let curve = match (link.kind.curve, circles[edge]) {
            (_, Some(circle)) => {
                check_near(circle.centre).map(|()| Some(circle.curve(scene.ends(edge)[0])))?
            }
            (CurveKind::None, _) => None,
            (CurveKind::Line, _) => Some(line_through(scene.ends(edge))),
            _ => Some(scene.curve(edge, &exact.guides(link))?),
        };
        exact.curves.push(curve);
    }
    Ok(exact)
}

fn check_near(point: DVec3) -> Result<(), Fault> {
    (point.length() <= LARGEST_LENGTH).then_some(()).ok_or("a centre is too far away")
}

impl Scene<'_, '_> {
    /// The surface and its sense. For a recipe, which it adds to `predictions`, a placeholder.
    fn freeform(
        &mut self,
        face: usize,
        predictions: &mut Option<Predictions>,
    ) -> Result<(Surface, bool), Fault> {
        let predicted = self.given.and_then(|given| given.predictions.as_ref());
        let recipe = predicted.and_then(|all| {
            Some(&all.recipes[all.recipes.binary_search_by_key(&(face as u32), |it| it.0).ok()?].1)
        });
        let given = self.given.filter(|_| recipe.is_none()).and_then(|given| {
            let (room, bounds) = (given.allowance.face(face), &given.allowance.bounds);
            Some(Record::of_surface(given.brep.faces[face].surface()?, room, bounds))
        });
        let given = given.transpose()?;
        let code = self.stream.number(
            Field::RecordKind,
            [0, 0],
            given.as_ref().map_or(RECIPE, |it| it.kind as u64),
        );
        if code != RECIPE {
            let start = self.corners_of(face).next().unwrap_or_default();
            let record = self.record_of_kind(
                code,
                given.as_ref(),
                &Bearings { start, end: None, guides: &[] },
                0,
            )?;
            return Ok((record.surface()?, self.is_reversed(face, 0)));
        }
        let predictions = match predictions {
            Some(predictions) => predictions,
            None => {
                let wanted = predicted.map(|all| Wanted::exactly(all.deviation));
                let deviation = self.memory.lengths.size(self.stream, Field::Setting, 6, wanted)?;
                predictions.insert(Predictions {
                    deviation,
                    recipes: Vec::new(),
                    standing: Standing::Pending,
                })
            }
        };
        predictions.recipes.push((face as u32, self.recipe(face, recipe)?));
        Ok((placeholder(), false))
    }

    /// 1 if the face seems to lie to the left of its first arc as seen from outside its surface, 2
    /// if from inside, and 0 if nothing shows.
    fn hollowness(&self, face: usize, quadric: &Quadric, circles: &[Option<Circle>]) -> u64 {
        let mut passes = self.skeleton.faces[face].loops.uses().iter();
        let Some((pass, circle)) =
            passes.find_map(|pass| Some((pass, circles[pass.edge as usize]?)))
        else {
            return 0;
        };
        let (start, corners) = (self.ends(pass.edge as usize)[0], self.corners_of(face));
        let onward =
            circle.axis.cross(start - circle.centre) * if pass.reversed { -1.0 } else { 1.0 };
        let left = quadric.measure(start).1.cross(onward).dot(circle.axis);
        let side: f64 = corners.take(8).map(|corner| (corner - start).dot(circle.axis)).sum();
        if side.abs() <= self.noise() || left.abs() < 0.01 * circle.radius {
            0
        } else {
            1 + u64::from(left * side < 0.0)
        }
    }

    fn is_reversed(&mut self, face: usize, hollowness: u64) -> bool {
        let fact = context([self.skeleton.faces[face].kind as u64, hollowness]);
        let actual = self.given.is_some_and(|given| given.brep.faces[face].reversed);
        self.sense(Role::Outside, fact, hollowness == 2, actual)
    }
}
