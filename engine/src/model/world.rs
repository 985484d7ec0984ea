use std::borrow::Cow;

use bevy_ecs::component::Component;
use bevy_ecs::entity::{Entity, EntityHashSet};
use bevy_ecs::resource::Resource;
use bevy_ecs::world::{Mut, World};
use glam::DAffine3;

use super::bodies::{NewBody, brep_of, spawn_bodies};
use super::components::{Body, Instance, Metadata, Name, Paint, Part};
use super::report::{Report, Source};
use super::shelf::mesh_of;
use crate::mesh::Mesh;
use crate::topology::{Brep, Colour};

/// The most instances that a reader may make. Nesting multiplies, so a small file can ask for more
/// than any machine holds.
pub const MAX_INSTANCES: usize = 20_000_000;

/// An assembly: a `bevy_ecs` world of instances, parts, bodies, faces, edges and vertices.
#[derive(Debug)]
pub struct Model {
    world: World,
}

/// The order in which parts and instances were added, which keeps output repeatable.
#[derive(Debug, Default, Resource)]
struct Order {
    parts: Vec<Entity>,
    instances: Vec<Entity>,
}

/// A part to add to a model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewPart {
    /// May be empty.
    pub name: String,
    /// Named facts, such as its number and description.
    pub metadata: Vec<(String, String)>,
    /// The colour of bodies that have none.
    pub colour: Option<Colour>,
    /// None for a pure assembly.
    pub bodies: Vec<NewBody>,
}

/// An instance to add to a model.
#[derive(Clone, Debug, PartialEq)]
pub struct NewInstance {
    /// May be empty, and the part's name then stands for it.
    pub name: String,
    /// An instance added earlier; none for a root.
    pub parent: Option<Entity>,
    /// From its frame to its parent's.
    pub placement: DAffine3,
    /// The part that it shows.
    pub part: Entity,
    /// A colour for everything in and under it.
    pub colour: Option<Colour>,
}

impl Default for Model {
    fn default() -> Self {
        let mut world = World::new();
        world.init_resource::<Order>();
        world.init_resource::<Report>();
        world.init_resource::<Source>();
        Self { world }
    }
}

impl Model {
    /// Adds a part with its bodies. It is not shown until an instance places it.
    pub fn add_part(&mut self, part: NewPart) -> Entity {
        spawn_part(&mut self.world, part)
    }

    /// Adds a node to the product tree.
    pub fn add_instance(&mut self, instance: NewInstance) -> Entity {
        spawn_instance(&mut self.world, instance)
    }

    /// Every part, in the order added.
    pub fn parts(&self) -> &[Entity] {
        parts_of(&self.world)
    }

    /// Every instance, each after its parent.
    pub fn instances(&self) -> &[Entity] {
        instances_of(&self.world)
    }

    /// The bodies of a part.
    pub fn bodies(&self, part: Entity) -> &[Entity] {
        bodies_of(&self.world, part)
    }

    /// A component of an entity.
    pub fn get<C: Component>(&self, entity: Entity) -> Option<&C> {
        self.world.get(entity)
    }

    /// An entity's name. An instance with none takes its part's.
    pub fn name(&self, entity: Entity) -> &str {
        name_of(&self.world, entity)
    }

    /// An entity's own colour.
    pub fn colour(&self, entity: Entity) -> Option<Colour> {
        colour_of(&self.world, entity)
    }

    /// A body as plain arrays.
    pub fn brep(&self, body: Entity) -> Option<Brep<'_>> {
        brep_of(&self.world, self.get::<Body>(body)?)
    }

    /// The mesh of a body, once it is tessellated.
    pub fn mesh(&self, body: Entity) -> Option<Cow<'_, Mesh>> {
        mesh_of(&self.world, body)
    }

    /// What was lost or repaired so far.
    pub fn report(&self) -> &Report {
        self.world.resource()
    }

    /// The report, to add to.
    pub fn report_mut(&mut self) -> Mut<'_, Report> {
        self.world.resource_mut()
    }

    /// What the reader learnt about the file.
    pub fn source(&self) -> &Source {
        self.world.resource()
    }

    /// The facts about the file, to fill in.
    #[doc(hidden)]
    pub fn source_mut(&mut self) -> Mut<'_, Source> {
        self.world.resource_mut()
    }

    /// The world, for queries.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The world, for systems.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }
}

/// Every part of a [`Model`]'s world, in the order added.
pub fn parts_of(world: &World) -> &[Entity] {
    world.get_resource::<Order>().map_or(&[], |order| &order.parts)
}

/// Every instance of a [`Model`]'s world, each after its parent.
pub fn instances_of(world: &World) -> &[Entity] {
    world.get_resource::<Order>().map_or(&[], |order| &order.instances)
}

/// [`Model::bodies`], for a system.
pub fn bodies_of(world: &World, part: Entity) -> &[Entity] {
    world.get::<Part>(part).map_or(&[], |part| &part.bodies)
}

/// [`Model::name`], for a system.
pub fn name_of(world: &World, entity: Entity) -> &str {
    let own = |entity| world.get::<Name>(entity).map_or("", |name| name.0.as_str());
    match (own(entity), world.get::<Instance>(entity)) {
        ("", Some(instance)) => own(instance.part),
        (name, _) => name,
    }
}

/// [`Model::colour`], for a system.
pub fn colour_of(world: &World, entity: Entity) -> Option<Colour> {
    world.get::<Paint>(entity)?.0
}

/// [`Model::add_part`], for a system.
pub fn spawn_part(
    world: &mut World,
    NewPart { name, metadata, colour, bodies }: NewPart,
) -> Entity {
    let part = Part { bodies: spawn_bodies(world, bodies) };
    let entity = world.spawn((part, Name(name), Metadata(metadata), Paint(colour))).id();
    world.get_resource_or_init::<Order>().parts.push(entity);
    entity
}

/// [`Model::add_instance`], for a system.
pub fn spawn_instance(world: &mut World, instance: NewInstance) -> Entity {
    let NewInstance { name, parent, placement, part, colour } = instance;
    let entity =
        world.spawn((Instance { parent, placement, part }, Name(name), Paint(colour))).id();
    world.get_resource_or_init::<Order>().instances.push(entity);
    entity
}

/// Despawns parts and instances, but not what they hold.
pub(super) fn despawn_nodes(world: &mut World, gone: &EntityHashSet) {
    let mut order = world.get_resource_or_init::<Order>();
    let Order { parts, instances } = &mut *order;
    let mut listed: Vec<Entity> = parts.extract_if(.., |part| gone.contains(part)).collect();
    listed.extend(instances.extract_if(.., |instance| gone.contains(instance)));
    for entity in listed {
        world.despawn(entity);
    }
    world.clear_trackers();
}
