//! Reads what we use of PDF and PRC, to the last bit of each section.

use std::fs;
use std::io::Read;

use flate2::read::ZlibDecoder;
use hybrep::glam::{DAffine3, DVec3};

use super::bits::Bits;
use super::exact::Exact;
use crate::support::Soup;

pub struct Pdf {
    /// The file and each of its streams inflated, as Latin-1.
    pub text: String,
    pub parts: Vec<Vec<Item>>,
    pub nodes: Vec<Node>,
    /// The faces of each tessellation. A wire has none.
    pub meshes: Vec<Vec<Facets>>,
    pub bodies: Vec<Exact>,
    pub colours: Vec<[u8; 3]>,
    root: usize,
}

pub struct Item {
    pub style: usize,
    pub mesh: usize,
    pub body: Option<usize>,
}

pub struct Node {
    pub name: String,
    part: Option<usize>,
    prototype: Option<usize>,
    pub children: Vec<usize>,
    placement: DAffine3,
}

pub struct Facets {
    pub style: Option<usize>,
    /// The normal and the point of each corner.
    pub corners: Vec<[DVec3; 2]>,
}

/// A face, where an instance shows it.
pub struct Shown {
    pub path: String,
    pub colour: [u8; 3],
    pub soup: Soup,
}

fn inflated(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut all = Vec::new();
    ZlibDecoder::new(bytes).read_to_end(&mut all).ok().map(|_| all)
}

impl Pdf {
    pub fn read(path: &str) -> Self {
        let file = fs::read(path).unwrap();
        let starts = (0..file.len()).filter(|&at| file[at..].starts_with(b"\nstream\n"));
        let streams: Vec<&[u8]> = starts.map(|at| &file[at + 8..]).collect();
        let prc = streams.iter().find(|stream| stream.starts_with(b"PRC")).unwrap();
        let offset = |at: usize| u32::from_le_bytes(prc[75 + 4 * at..][..4].try_into().unwrap());
        assert!(prc[offset(6) as usize..].starts_with(b"\nendstream"));
        let [mut globals, mut tree, mut meshes, mut exact] = std::array::from_fn(|at| {
            Bits::new(inflated(&prc[offset(at) as usize..offset(at + 1) as usize]).unwrap())
        });
        let pages = streams.iter().filter_map(|stream| inflated(stream));
        let all = pages.filter(|bytes| bytes.len() < 1 << 20).flatten();
        let text = file.iter().copied().chain(all).map(char::from).collect();

        let _names = (tree.entity(304), meshes.entity(305), exact.entity(306));
        let (parts, nodes) = (tree.list(part), tree.list(node));
        let (_, _, root) = (tree.entity(302), tree.count(), tree.index().unwrap());
        let (bodies, colours) = (exact.list(Exact::read), colours(&mut globals));
        let pdf = Self { text, parts, nodes, meshes: meshes.list(mesh), bodies, colours, root };
        [globals, tree, meshes, exact].iter_mut().for_each(Bits::end);
        pdf
    }

    pub fn shown(&self) -> Vec<Shown> {
        let (mut shown, mut pending) =
            (Vec::new(), vec![(self.root, String::new(), DAffine3::IDENTITY)]);
        while let Some((index, above, outer)) = pending.pop() {
            let Node { name, part, prototype, children, placement } = &self.nodes[index];
            let (path, map) = (format!("{above}/{name}"), outer * *placement);
            pending.extend(children.iter().map(|&child| (child, path.clone(), map)));
            let part = part.or_else(|| self.nodes[(*prototype)?].part);
            for item in part.iter().flat_map(|&part| &self.parts[part]) {
                for Facets { style, corners } in &self.meshes[item.mesh] {
                    let placed =
                        |it: &[[DVec3; 2]]| [0, 1, 2].map(|at| map.transform_point3(it[at][1]));
                    let soup = Soup(corners.chunks(3).map(placed).collect());
                    let colour = self.colours[style.unwrap_or(item.style)];
                    shown.push(Shown { path: path.clone(), colour, soup });
                }
            }
        }
        shown
    }

    pub fn soup(&self) -> Soup {
        Soup(self.shown().into_iter().flat_map(|face| face.soup.0).collect())
    }
}

/// The diffuse colour of each style.
fn colours(bits: &mut Bits) -> Vec<[u8; 3]> {
    let _header =
        (bits.zeros(1), bits.entity(303), bits.zeros(1), bits.reals::<2>(), bits.zeros(2));
    let colours = bits.list(|bits| bits.reals().map(|channel| (255.0 * channel).round() as u8));
    bits.zeros(2);
    let materials = bits.list(|bits| {
        let (_, _, _, _ambient) = (bits.entity(702), bits.zeros(2), bits.count(), bits.index());
        let (diffuse, ..) = (bits.index().unwrap(), bits.index(), bits.index(), bits.reals::<5>());
        colours[diffuse / 3]
    });
    bits.zeros(1);
    let styles = bits.list(|bits| {
        let _width = (bits.entity(701), bits.zeros(2), bits.count(), bits.real());
        assert_eq!(bits.take(3), 1);
        let (material, ..) = (bits.index(), bits.flag().then(|| bits.take(8)), bits.zeros(3));
        materials[material.unwrap()]
    });
    bits.zeros(2);
    styles
}

/// The kind, name and style of an entity of the tree.
fn start(bits: &mut Bits) -> (usize, String, Option<usize>) {
    let (kind, name, ..) = (bits.count(), bits.name(), bits.zeros(2), bits.count(), bits.zeros(2));
    let style = bits.index();
    assert_eq!(bits.take(16), 0x0100);
    (kind, name, style)
}

fn part(bits: &mut Bits) -> Vec<Item> {
    assert_eq!(start(bits).0, 311);
    bits.reals::<6>();
    let items = bits.list(|bits| {
        let ((kind, _, style), _, mesh) = (start(bits), bits.zeros(1), bits.index().unwrap());
        let body = (kind == 232 && bits.flag()).then(|| (bits.index().unwrap(), bits.count()).0);
        let _closure = (kind != 238 && bits.flag(), bits.zeros(1));
        Item { style: style.unwrap(), mesh, body }
    });
    bits.zeros(6);
    items
}

fn node(bits: &mut Bits) -> Node {
    let ((kind, name, _), part, prototype) = (start(bits), bits.index(), bits.index());
    assert!(kind == 310 && (prototype.is_none() || bits.flag()) && bits.index().is_none());
    let children = bits.list(Bits::count);
    assert_eq!((bits.take(9), bits.real(), bits.take(9)), (1, 1.0, 0));
    let is_placed = bits.flag() && bits.count() == 202;
    let placement = if is_placed { bits.transformation() } else { DAffine3::IDENTITY };
    bits.zeros(10);
    Node { name, part, prototype, children, placement }
}

fn mesh(bits: &mut Bits) -> Vec<Facets> {
    let (kind, _, points) = (bits.count(), bits.flag(), bits.list(Bits::real));
    if kind == 175 {
        bits.zeros(2);
        return Vec::new();
    }
    assert_eq!((kind, bits.take(3)), (172, 0b100));
    let (normals, _, indices) = (bits.list(Bits::real), bits.zeros(1), bits.list(Bits::count));
    let faces = bits.list(|bits| {
        assert_eq!(bits.count(), 174);
        let (style, _) = (bits.list(Bits::index).pop().flatten(), bits.zeros(2));
        let [flags, first, runs, triangles] = [(); 4].map(|()| bits.count());
        bits.zeros(2);
        assert!(flags == 2 && runs == 1 && (style.is_none() || bits.count() == 1));
        let corner = |it: &[usize]| [&normals[it[0]..], &points[it[1]..]].map(DVec3::from_slice);
        Facets { style, corners: indices[first..][..6 * triangles].chunks(2).map(corner).collect() }
    });
    bits.zeros(1);
    faces
}
