use glam::{DAffine3, DVec3};
use hybrep_engine::hybrid::Effort;
use hybrep_engine::mesh::Measures;
use hybrep_engine::meshing::{Quality, Tolerance, body_bounds, measure_body, mesh_body};
use hybrep_engine::model::{Accuracy, Model, NewBody, NewInstance, NewPart};
use hybrep_engine::topology::Brep;

use crate::tests::seed;
use crate::{ReadError, ReadOptions, WriteError, hbr, hbx};

pub const PRECISION: f64 = 1e-5;
pub const BOTH: [Encoding; 2] = [Encoding::Binary, Encoding::Xml];

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Binary,
    Xml,
}

impl Encoding {
    pub fn try_write(self, model: &Model, precision: f64) -> Result<Vec<u8>, WriteError> {
        let mut bytes = Vec::new();
        match self {
            Self::Binary => hbr::write(model, precision, Effort::default(), &mut bytes),
            Self::Xml => hbx::write(model, precision, &mut bytes),
        }
        .map(|()| bytes)
    }

    pub fn write(self, model: &Model) -> Vec<u8> {
        self.try_write(model, PRECISION).unwrap()
    }

    pub fn read(self, bytes: &[u8]) -> Result<Model, ReadError> {
        match self {
            Self::Binary => hbr::read(seed(bytes), &ReadOptions::default()),
            Self::Xml => hbx::read(seed(bytes)),
        }
    }

    pub fn trip(self, model: &Model) -> Model {
        self.read(&self.write(model)).unwrap()
    }

    /// A body after it has been written and read.
    pub fn stored(self, brep: &Brep, slack: Option<f64>) -> Brep<'static> {
        bodies(&self.trip(&model_of([brep.clone().into_owned()], slack))).remove(0).into_owned()
    }
}

/// A part and an instance for each body.
pub fn model_of(breps: impl IntoIterator<Item = Brep<'static>>, slack: Option<f64>) -> Model {
    let mut model = Model::default();
    for (source, brep) in (1..).zip(breps) {
        let bodies = vec![NewBody { source, brep, ..NewBody::default() }];
        let part = model.add_part(NewPart {
            name: format!("part {source}"),
            bodies,
            ..NewPart::default()
        });
        if let Some(slack) = slack {
            let body = model.bodies(part)[0];
            model.world_mut().entity_mut(body).insert(Accuracy {
                tolerance: 8.0 * slack,
                slack,
                angle: 40.0,
            });
        }
        let placement = DAffine3::IDENTITY;
        model.add_instance(NewInstance {
            name: String::new(),
            parent: None,
            placement,
            part,
            colour: None,
        });
    }
    model
}

pub fn bodies(model: &Model) -> Vec<Brep<'_>> {
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    bodies.map(|&body| model.brep(body).unwrap()).collect()
}

/// With the points of its mesh. No face may be lost.
pub fn measure(brep: &Brep) -> (Measures, Vec<Vec<DVec3>>) {
    let (meshed, measures) =
        measure_body(brep, &Quality::default().limits(body_bounds(brep).diagonal()));
    assert!(meshed.flaws.iter().all(|(_, flaw)| !flaw.is_loss()), "{:?}", meshed.flaws);
    let mesh = meshed.mesh;
    let points = mesh.patches.iter().map(|patch| {
        mesh.corners[patch.corners.clone()]
            .iter()
            .map(|corner| mesh.points[corner.point as usize])
            .collect()
    });
    (measures, points.collect())
}

/// The body is as closed and as large as before, and every surface is within the precision.
pub fn assert_same_shape(before: &Brep, after: &Brep, share: f64) {
    let ((was, points), (is, _)) = (measure(before), measure(after));
    assert_eq!((was.open_edges == 0, before.kind), (is.open_edges == 0, after.kind));
    assert!((is.area - was.area).abs() <= share * was.area, "{was:?} became {is:?}");
    assert!(
        was.open_edges > 0 || (is.volume - was.volume).abs() <= share * was.volume,
        "{was:?} became {is:?}"
    );
    let limit = PRECISION * body_bounds(before).diagonal();
    assert_eq!(before.faces.len(), after.faces.len());
    for ((old, new), points) in before.faces.iter().zip(&after.faces).zip(points) {
        assert_eq!((old.source, old.surface().is_some()), (new.source, new.surface().is_some()));
        let Some((old, new)) = old.surface().zip(new.surface()) else { continue };
        for point in points {
            let gap = new.project(old.point(old.project(point, 0.0).0), 0.0).1;
            assert!(gap <= limit, "{old:?} became {new:?}, {gap} away");
        }
    }
}

/// Coarsely, since a damaged surface may be very rough.
pub fn assert_meshes(model: &Model) {
    let quality = Quality::new(Tolerance::Relative(0.1), 90.0).unwrap();
    for brep in bodies(model) {
        let meshed = mesh_body(&brep, &quality.limits(body_bounds(&brep).diagonal()));
        assert_eq!(meshed.mesh.patches.len(), brep.faces.len());
    }
}
