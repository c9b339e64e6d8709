//! Image files, sound and unsound.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use image::codecs::gif::GifEncoder;
use image::{Delay, DynamicImage, Frame, GrayImage, ImageEncoder as _, ImageFormat, Luma, Rgba, RgbaImage};

use crate::support::{encode, noise};
use crate::*;

/// What the model is shown for these bytes.
fn upload(name: &str, bytes: &[u8]) -> Vec<u8> {
    let repo = Repo::new();
    repo.stage(name, bytes).namer("sync").exits(0).says("1 renamed");
    assert_eq!(repo.path_of(bytes).rsplit('.').next(), name.rsplit('.').next());
    STANDARD.decode(&repo.model.chats()[0].images()[0]).unwrap()
}

fn decoded(bytes: &[u8]) -> image::RgbImage {
    image::load_from_memory_with_format(bytes, ImageFormat::Jpeg).unwrap().into_rgb8()
}

#[test]
fn every_format_is_known_by_its_bytes() {
    let picture = image::load_from_memory(&png(1)).unwrap();
    for format in [ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::WebP, ImageFormat::Bmp, ImageFormat::Tiff] {
        assert_eq!(decoded(&upload("IMG_1.PNG", &encode(&picture, format))).dimensions(), (16, 16));
    }
    assert_eq!(
        decoded(&upload("IMG_1.jpg", &encode(&picture.to_rgba16().into(), ImageFormat::Png))).dimensions(),
        (16, 16)
    );
}

#[test]
fn the_upload_is_small_upright_and_without_exif() {
    let exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0GPS-SECRET";
    let mut turned = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut turned);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.write_image(&vec![90; 2048 * 64 * 3], 2048, 64, image::ExtendedColorType::Rgb8).unwrap();
    let sent = upload("IMG_1.jpg", &turned);
    assert_eq!(decoded(&sent).dimensions(), (32, 1024));
    assert!(!sent.windows(4).any(|window| window == b"Exif" || window == b"GPS-"));
}

#[test]
fn transparency_gets_a_ground_that_contrasts() {
    for (ink, is_light_ground) in [(0, true), (255, false)] {
        let drawing = RgbaImage::from_fn(32, 32, |x, _| Rgba([ink, ink, ink, if x < 8 { 255 } else { 0 }]));
        let sent = decoded(&upload("IMG_1.png", &encode(&DynamicImage::from(drawing), ImageFormat::Png)));
        assert_eq!(sent.get_pixel(28, 16)[0] > 128, is_light_ground);
    }
}

#[test]
fn dark_labels_around_a_white_plot_get_a_light_ground() {
    let chart = RgbaImage::from_fn(64, 64, |x, y| match (x, y) {
        (2 | 5, 20..40) => Rgba([0, 0, 0, 255]),
        (16.., 4..60) => Rgba([255; 4]),
        _ => Rgba([255, 255, 255, 0]),
    });
    let sent = decoded(&upload("IMG_1.png", &encode(&DynamicImage::from(chart), ImageFormat::Png)));
    assert!(sent.get_pixel(10, 50)[0] > 128);
}

/// Black and white stripes of this width.
fn stripes(width: u32) -> RgbaImage {
    RgbaImage::from_fn(64, 64, |x, _| if (x / width).is_multiple_of(2) { Rgba([255; 4]) } else { Rgba([0, 0, 0, 255]) })
}

#[test]
fn a_recording_is_shown_by_the_frame_that_it_rests_on() {
    let black = RgbaImage::from_pixel(64, 64, Rgba([0, 0, 0, 255]));
    let frames = [(&black, 3000), (&stripes(7), 20), (&stripes(8), 2000), (&black, 3000)];
    let (mut gif, mut apng) = (Vec::new(), Vec::new());
    let timed = frames.map(|(frame, ms)| Frame::from_parts(frame.clone(), 0, 0, Delay::from_numer_denom_ms(ms, 1)));
    GifEncoder::new(&mut gif).encode_frames(timed).unwrap();
    let mut encoder = png::Encoder::new(&mut apng, 64, 64);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(4, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for (frame, ms) in frames {
        writer.set_frame_delay(ms as u16, 1000).unwrap();
        writer.write_image_data(frame).unwrap();
    }
    writer.finish().unwrap();
    let still = upload("IMG_1.png", &encode(&stripes(8).into(), ImageFormat::Png));
    for (name, bytes) in [("IMG_1.gif", &gif[..]), ("IMG_1.png", &apng), ("IMG_2.gif", &gif[..gif.len() - 20])] {
        assert!(upload(name, bytes) == still, "{name}");
    }
}

#[test]
fn a_full_page_capture_is_cut_to_its_start_and_a_phone_screen_is_not() {
    let page = |width, height| {
        let paint = |_, y| Luma([if (2000..2200).contains(&y) { 0 } else { 255 }]);
        decoded(&upload("IMG_1.png", &encode(&GrayImage::from_fn(width, height, paint).into(), ImageFormat::Png)))
    };
    let capture = page(640, 7000);
    assert_eq!(capture.dimensions(), (640, 1024));
    assert!(capture.get_pixel(300, 100)[0] < 50, "the empty rows at the top are left out");
    assert_eq!(page(540, 1200).dimensions(), (460, 1024));
}

#[test]
fn an_svg_is_drawn_with_what_it_holds_and_without_other_files() {
    let red = encode(&RgbaImage::from_pixel(4, 4, Rgba([255, 0, 0, 255])).into(), ImageFormat::Png);
    let repo = Repo::new();
    let secret = repo.at("private").write("red.png", &red).root.join("red.png");
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='30' height='10'><rect width='10' height='10' fill='blue'/>\
         <image x='10' width='10' height='10' href='{}'/><image x='20' width='10' height='10' href='data:image/png;base64,{}'/>\
         <foreignObject><p>Retry queue</p></foreignObject></svg>",
        secret.display(),
        STANDARD.encode(&red)
    );
    repo.stage("untitled.svg", &svg).stage("settings.svg", svg + " ").namer("sync").exits(0).says("1 renamed");
    let [chat] = &repo.model.chats()[..] else { panic!("a name that a person gave to an SVG is not judged") };
    let sent = decoded(&STANDARD.decode(&chat.images()[0]).unwrap());
    let colours = [170, 512, 850].map(|x| sent.get_pixel(x, 170).0.map(|channel| channel > 128));
    assert_eq!(colours, [[false, false, true], [true; 3], [true, false, false]]);
    assert!(chat.body.to_string().contains("Retry queue"));
}

#[test]
fn an_svg_that_asks_for_too_much_is_named_without_being_drawn() {
    let tile = "<pattern id='p' width='9000' height='9000' patternUnits='userSpaceOnUse'><circle r='5'/></pattern>\
                <rect width='9' height='9' fill='url(#p)'/>";
    let nested = format!(
        "<pattern id='o' width='1' height='1' patternUnits='userSpaceOnUse' patternTransform='scale(30)'>{}</pattern>\
         <rect width='5' height='5' fill='url(#o)'/>",
        tile.replace("9000", "60")
    );
    for content in [tile.to_owned(), nested, "<g>".repeat(5000) + "<circle r='5'/>" + &"</g>".repeat(5000)] {
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><title>Pump wiring</title>{content}</svg>"
        );
        Repo::new().stage("untitled.svg", svg).namer("sync").exits(0).says("pump-wiring.svg").says("0 model calls");
    }
}

#[test]
fn an_editors_mark_is_part_of_the_extension() {
    let repo = Repo::new();
    repo.always_names(STEM);
    repo.stage("Untitled.drawio.png", png(1)).stage("a.md", "![](Untitled.drawio.png)").namer("sync").exits(0);
    assert_eq!(repo.read("a.md"), format!("![]({STEM}.drawio.png)"));
    repo.namer("check --policy rubric").exits(0);
    repo.namer(&format!("mv {STEM}.drawio.png flow")).exits(0);
    assert_eq!(repo.path_of(&png(1)), "flow.drawio.png");
}

#[test]
fn each_bad_file_fails_alone_and_says_why() {
    let mut bomb = Vec::new();
    png::Encoder::new(&mut bomb, 60_000, 60_000).write_header().unwrap().write_chunk(png::chunk::IDAT, b"x").unwrap();
    let pointer = format!("version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n", "a".repeat(64));
    let repo = Repo::staged();
    repo.stage("IMG_2.png", "")
        .stage("IMG_3.png", "<html>404</html>")
        .stage("IMG_4.png", &noise(4, 64)[..900])
        .stage("IMG_5.png", bomb)
        .stage("IMG_6.png", pointer);
    let output = repo.namer("sync").exits(1).says("5 failed");
    output
        .says("is empty")
        .says("not an image")
        .says("damaged")
        .says("60000×60000")
        .says("git lfs pull")
        .says("`exclude`");
    repo.assert_renamed_in("");
    std::fs::File::create(repo.root.join("IMG_7.png")).unwrap().set_len(129 << 20).unwrap();
    repo.namer("file IMG_7.png").exits(1).says("larger than 128 MiB");
}

#[test]
fn titles_in_metadata_name_an_image() {
    let mut titled = Vec::new();
    let mut encoder = png::Encoder::new(&mut titled, 1, 1);
    encoder.add_itxt_chunk("Title".to_owned(), "Harbour crane at dawn".to_owned()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[0]).unwrap();
    let mut described = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut described);
    encoder
        .set_exif_metadata(
            b"II*\0\x08\0\0\0\x01\0\x0e\x01\x02\0\x11\0\0\0\x1a\0\0\0\0\0\0\0Old stone bridge\0".to_vec(),
        )
        .unwrap();
    encoder.write_image(&[0; 3], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let repo = Repo::new();
    repo.stage("IMG_1.png", titled)
        .stage("IMG_2.jpg", described)
        .namer("sync --provider builtin")
        .says("harbour-crane-at-dawn")
        .says("old-stone-bridge");
}

#[test]
fn what_cannot_be_drawn_says_so_and_reaches_no_model() {
    let repo = Repo::new();
    repo.stage(
        "IMG_1.heic",
        "\0\0\0\x18ftypheic<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>Mountain lake panorama</rdf:li>",
    );
    repo.stage("IMG_2.avif", "\0\0\0\x18ftypavif")
        .stage("untitled.svg", "<svg><text x='1'>Payment <tspan>retry</tspan> queue</text><never-closed></svg>");
    let output =
        repo.namer("sync").exits(0).says("mountain-lake-panorama.heic").says("payment-retry-queue.svg").says("1 kept");
    assert_eq!((output.text.matches("pixels were not read").count(), repo.model.chats().len()), (3, 0));
}

#[test]
#[ignore = "needs tesseract"]
fn the_text_in_a_screenshot_names_it() {
    let sample = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/sample/img")).unwrap().flatten();
    let screenshot =
        sample.map(|file| file.path()).find(|path| path.to_string_lossy().contains("Screenshot 2")).unwrap();
    let repo = Repo::new();
    repo.stage("IMG_1.png", std::fs::read(screenshot).unwrap())
        .write(".image-namer.toml", "ocr = false")
        .namer("check --provider builtin")
        .exits(0);
    repo.write(".image-namer.toml", "").namer("check --provider builtin").exits(1).says("→ reset-password");
}
