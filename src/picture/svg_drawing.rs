//! Draws an SVG. It may come from a stranger, so it gets no file but the system's fonts, and only so much time.

use std::sync::{Arc, LazyLock, mpsc};
use std::time::Duration;

use image::RgbaImage;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Family, Query};
use resvg::usvg::{Fill, FontdbResolver, Group, ImageHrefResolver, Node, Options, Paint, Resolvers, Stroke, Tree};

use super::{PictureFormat, check_size};
use crate::base::limits::IMAGE_PIXELS;
use crate::base::text;

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// Each level of nested elements may take a canvas of its own, and takes some of the stack.
const MOST_LEVELS: u32 = 128;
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
    if let Some(family) = fallback {
        fonts.set_serif_family(family);
    }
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
    let tree = Tree::from_str(source, &Options { max_depth: MOST_LEVELS, ..Options::default() }, &resolvers()).ok()?;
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

/// The resolvers take the pictures that the drawing has within itself, and none that it names by a path or an address.
fn resolvers() -> Resolvers<'static> {
    let embedded = ImageHrefResolver::default_data_resolver();
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(move |kind: &str, bytes: Arc<Vec<u8>>, options: &Options, others: &Resolvers<'_>| {
            check_size(&bytes, PictureFormat::sniff(&bytes).ok()?).ok()?;
            embedded(kind, bytes, options, others)
        }),
        resolve_string: Box::new(|_, _, _| None),
    };
    Resolvers { image_href, font: &*FONTS }
}

/// A pattern's tile is drawn at its full size however little of it shows, so a few bytes can ask for all memory.
fn has_huge_tile(group: &Group, scale: f32) -> bool {
    let largest = |(across, down): (f32, f32)| across.max(down);
    group.children().iter().any(|node| {
        let paints = match node {
            Node::Group(inner) if has_huge_tile(inner, scale) => return true,
            Node::Path(path) => [path.fill().map(Fill::paint), path.stroke().map(Stroke::paint)],
            _ => [None, None],
        };
        // What lies in a tile, a mask or an embedded drawing is enlarged by all that is around it.
        let mut scale = scale * largest(node.abs_transform().get_scale());
        for paint in paints.into_iter().flatten() {
            let Paint::Pattern(tile) = paint else { continue };
            let own = largest(tile.transform().get_scale());
            if tile.rect().width() * tile.rect().height() * (scale * own).powi(2) > IMAGE_PIXELS as f32 {
                return true;
            }
            scale *= own.max(1.0);
        }
        let mut is_found = false;
        node.subroots(|inner| is_found |= has_huge_tile(inner, scale));
        is_found
    })
}
