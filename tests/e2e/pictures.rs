//! Image files, sound and unsound.

use base64::Engine as _;
use image::{DynamicImage, ImageEncoder as _, ImageFormat, Rgba, RgbaImage};

use crate::support::{encode, noise};
use crate::*;

/// What the model is shown for these bytes.
fn upload(name: &str, bytes: &[u8]) -> Vec<u8> {
    let repo = Repo::new();
    repo.stage(name, bytes).namer("sync").exits(0).says("1 renamed");
    assert_eq!(repo.path_of(bytes).rsplit('.').next(), name.rsplit('.').next());
    base64::engine::general_purpose::STANDARD.decode(&repo.model.chats()[0].images()[0]).unwrap()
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
fn formats_without_pixels_say_so_and_reach_no_model() {
    let repo = Repo::new();
    repo.stage(
        "IMG_1.heic",
        "\0\0\0\x18ftypheic<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>Mountain lake panorama</rdf:li>",
    );
    repo.stage("IMG_2.avif", "\0\0\0\x18ftypavif")
        .stage("untitled.svg", "<svg><text x='1'>Payment <tspan>retry</tspan> queue</text></svg>");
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
