//! The schedules that commands run.

use crate::schedule::Schedule;
use crate::{
    bound, budget, build, classify, convert, deal, forecast, heal, measure, predict, recognise,
    refit, restore, sew, share, tessellate,
};

impl Schedule {
    /// Sews the bodies and gives each its `Bounds`: all that comes before meshing.
    pub fn preparation() -> Self {
        Self::restoration().then(sew::NAME, "faces", sew::sew).followed_by(Self::bounding())
    }

    /// Gives each body its `Bounds` and a `Mesh` at the settings' quality.
    pub fn tessellation() -> Self {
        Self::preparation().followed_by(Self::meshing())
    }

    /// As [`Self::tessellation`], and gives each body the `Measures` of its true faces.
    pub fn measurement() -> Self {
        Self::preparation().then(measure::NAME, "faces", measure::measure)
    }

    /// Makes the hybrid model that .hbr and .hbx files hold, by the settings' classification.
    pub fn lightweight() -> Self {
        let sewn = Self::unsewn_lightweight().then(sew::NAME, "faces", sew::sew);
        sewn.then(predict::NAME, "faces", predict::predict)
    }

    /// Makes every face and edge exact, as a CAD system wants them. A face that no surface fits stays
    /// meshed, and is reported.
    pub fn refit() -> Self {
        Self::restoration()
            .then(sew::NAME, "faces", sew::sew)
            .then(bound::NAME, "faces", bound::bound)
            .then(refit::NAME, "faces", refit::refit)
    }

    /// Brings the distinct triangles of each level within the settings' `max_triangles`, as they
    /// are when the model is next meshed at the settings' quality. If that takes any change, it
    /// leaves the resource [`Decimation`](crate::Decimation).
    pub fn budget() -> Self {
        Self::preparation().then(budget::NAME, "faces", budget::budget)
    }

    /// Builds the surfaces that a lightweight file holds as predictions, and the solid of a
    /// history. Every other schedule that needs them starts with this one.
    #[doc(hidden)]
    pub fn restoration() -> Self {
        let built = Self::default().then(build::NAME, "features", build::build);
        built.then(restore::NAME, "faces", restore::restore)
    }

    /// Meshes a restored model with no sewing, so that each body keeps its members.
    #[doc(hidden)]
    pub fn tessellation_as_it_stands() -> Self {
        Self::bounding().followed_by(Self::meshing())
    }

    /// As [`Self::lightweight`], but an exact and a meshed face each keep their own copy of the
    /// edge between them. It shows what hybrid edges save.
    #[doc(hidden)]
    pub fn unsewn_lightweight() -> Self {
        Self::preparation()
            .then(recognise::NAME, "faces", recognise::recognise)
            .then(share::NAME, "bodies", share::share)
            .then(deal::NAME, "parts", deal::deal)
            .then(classify::NAME, "faces", classify::classify)
            .then(convert::NAME, "faces", convert::convert)
    }

    fn bounding() -> Self {
        let bounded = Self::default().then(bound::NAME, "faces", bound::bound);
        bounded.then(forecast::NAME, "faces", forecast::forecast)
    }

    fn meshing() -> Self {
        let meshed = Self::default().then(tessellate::NAME, "faces", tessellate::tessellate);
        meshed.then(heal::NAME, "edges", heal::heal)
    }
}
