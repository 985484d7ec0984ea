//! Readers and writers, between memory and memory. Throughput is in bytes of the format.

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use hybrep::{Effort, Model, ReadError, Schedule, Schema, Settings, Up, WriteError};
use hybrep_formats::{ReadOptions, glb, hbr, hbx, iges, obj, step, stl, vrml};

use crate::iges::patches;
use crate::subject::Subject;

pub type Writer = fn(&Model, &mut Vec<u8>) -> Result<(), WriteError>;

pub type Reader = fn(&[u8]) -> Result<Model, ReadError>;

pub const LIGHTWEIGHT: [(&str, Writer, Reader); 2] = [
    (
        "hbr",
        |model, out| hbr::write(model, Settings::default().precision, Effort::default(), out),
        |bytes| hbr::read(bytes, &ReadOptions::default()),
    ),
    ("hbx", |model, out| hbx::write(model, Settings::default().precision, out), hbx::read),
];

const MESH_WRITERS: [(&str, Writer); 4] = [
    ("glb", |model, out| glb::write(model, Up::default(), out)),
    ("stl", |model, out| stl::write(model, out)),
    ("obj", |model, out| obj::write(model, None, out)),
    ("vrml", |model, out| vrml::write(model, vrml::Version::Two, Up::default(), out)),
];

pub fn readers(criterion: &mut Criterion, subject: &Subject) {
    measure(criterion, "read step", subject, subject.bytes.len(), || subject.model());
    let patches = Subject { name: "patches".to_owned(), bytes: patches(1000) };
    let read = || iges::read(&patches.bytes, &ReadOptions::default()).expect("it should be IGES");
    measure(criterion, "read iges", &patches, patches.bytes.len(), read);
    let hybrid = subject.after(Schedule::lightweight());
    for (format, writer, reader) in LIGHTWEIGHT {
        let bytes = written(&hybrid, writer);
        let read = || reader(&bytes).expect("what was written should be readable");
        measure(criterion, &format!("read {format}"), subject, bytes.len(), read);
    }
    let meshed = subject.after(Schedule::tessellation());
    for (format, writer) in MESH_WRITERS {
        let bytes = written(&meshed, writer);
        let read = || hybrep_formats::read(&bytes, &ReadOptions::default()).expect("it is whole");
        measure(criterion, &format!("read {format}"), subject, bytes.len(), read);
    }
}

pub fn writers(criterion: &mut Criterion, subject: &Subject) {
    let meshed = subject.after(Schedule::tessellation());
    let hybrid = subject.after(Schedule::lightweight());
    let of_hybrid = LIGHTWEIGHT.map(|(format, writer, _)| (format, writer, &hybrid));
    let of_mesh = MESH_WRITERS.map(|(format, writer)| (format, writer, &meshed));
    let exact = subject.model();
    let step: Writer = |model, out| step::write(model, Schema::default(), out).map(drop);
    for (format, writer, model) in
        of_hybrid.into_iter().chain(of_mesh).chain([("step", step, &exact)])
    {
        let write = || written(model, writer);
        measure(criterion, &format!("write {format}"), subject, write().len(), write);
    }
}

pub fn written(model: &Model, writer: Writer) -> Vec<u8> {
    let mut bytes = Vec::new();
    writer(model, &mut bytes).expect("the model should be writable");
    bytes
}

pub fn measure<T>(
    criterion: &mut Criterion,
    name: &str,
    subject: &Subject,
    bytes: usize,
    work: impl Fn() -> T,
) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::BytesDecimal(bytes as u64));
    // The result is dropped outside the timing, as the command never drops a model.
    group.bench_function(&subject.name, |bencher| {
        bencher.iter_batched(|| (), |()| work(), BatchSize::PerIteration);
    });
    group.finish();
}
