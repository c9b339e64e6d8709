//! Draws an SVG. It may come from a stranger, so it gets no file but the system's fonts, and only so much time.

use std::sync::{Arc, LazyLock, mpsc};
use std::time::Duration;

use image::RgbaImage;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Family, Query};
use resvg::usvg::{FontdbResolver, Group, ImageHrefResolver, Node, Options, Paint, Resolvers, Tree};

use super::{Format, check_size};
use crate::base::limits::IMAGE_PIXELS;
use crate::base::text;

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// Each level of nested elements takes some of it, both to parse and to draw.
const STACK_BYTES: usize = 64 << 20;
/// A long drawing gets more pixels than it is to keep, because only its start will be shown.
const LEAST_BREADTH: f32 = 512.0;
const LONGEST_SIDE: f32 = 8192.0;

static FONTS: LazyLock<FontdbResolver> = LazyLock::new(|| FontdbResolver::new(system_fonts));

fn system_fonts() -> Database {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    // Text in a font that is missing falls back to the serif one, and is left out if that is missing too.
    let has = |family: Family<'_>| fonts.query(&Query { families: &[family], ..Query::default() }).is_some();
    let installed = fonts.faces().filter_map(|face| Some(face.families.first()?.0.as_str()));
    let usual = ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans", "Noto Sans"];
    let fallback = usual.into_iter().find(|name| has(Family::Name(name))).or(installed.min()).map(str::to_owned);
    fallback.into_iter().for_each(|family| fonts.set_serif_family(family));
    fonts
}

/// The drawing, enlarged or shrunk to fit a square of `side`. `None` if it is damaged, too heavy, or shows nothing.
pub(super) fn draw(svg: &[u8], side: u32) -> Option<RgbaImage> {
    let (source, (sender, receiver)) = (text::read(svg)?, mpsc::channel());
    // A thread cannot be stopped, so one that is late is left behind. It ends with the run.
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(render(&source, side as f32)))
        .ok()?;
    receiver.recv_timeout(TIME_LIMIT).ok()?
}

fn render(source: &str, side: f32) -> Option<RgbaImage> {
    let tree = Tree::from_str(source, &Options::default(), &resolvers()).ok()?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let (length, breadth) = (width.max(height), width.min(height));
    let scale = (side / length).max(LEAST_BREADTH / breadth).min(LONGEST_SIDE / length);
    if has_huge_tile(tree.root(), scale) {
        return None;
    }
    let mut canvas = Pixmap::new((width * scale).round().max(1.0) as u32, (height * scale).round().max(1.0) as u32)?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut canvas.as_mut());
    // Shown a picture in one colour, a model would make something up.
    if canvas.pixels().windows(2).all(|pair| pair[0] == pair[1]) {
        return None;
    }
    RgbaImage::from_raw(canvas.width(), canvas.height(), canvas.take_demultiplied())
}

/// They take the pictures that the drawing has within itself, and none that it names by a path or an address.
fn resolvers() -> Resolvers<'static> {
    let embedded = ImageHrefResolver::default_data_resolver();
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(move |kind: &str, bytes: Arc<Vec<u8>>, options: &Options, others: &Resolvers<'_>| {
            check_size(&bytes, Format::sniff(&bytes).ok()?).ok()?;
            embedded(kind, bytes, options, others)
        }),
        resolve_string: Box::new(|_, _, _| None),
    };
    Resolvers { image_href, font: &*FONTS }
}

/// A pattern's tile is drawn at its full size however little of it shows, so a few bytes can ask for all memory.
fn has_huge_tile(group: &Group, scale: f32) -> bool {
    group.children().iter().any(|node| {
        let is_huge = |paint: &Paint| {
            let Paint::Pattern(tile) = paint else { return false };
            let (across, down) = node.abs_transform().pre_concat(tile.transform()).get_scale();
            tile.rect().width() * across * tile.rect().height() * down * scale * scale > IMAGE_PIXELS as f32
        };
        let mut is_found = match node {
            Node::Group(inner) => has_huge_tile(inner, scale),
            Node::Path(path) => {
                path.fill().is_some_and(|fill| is_huge(fill.paint()))
                    || path.stroke().is_some_and(|stroke| is_huge(stroke.paint()))
            }
            _ => false,
        };
        let (across, down) = node.abs_transform().get_scale();
        node.subroots(|inner| is_found |= has_huge_tile(inner, scale * across.max(down).max(1.0)));
        is_found
    })
}
