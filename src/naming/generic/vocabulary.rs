//! The words that accidental names are made of.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::base::key::Key;

/// Words that screenshot tools and editors name files with.
const TOOLS: &str = "screenshot screenshots screencapture screencap screengrab scr scrot snip snipaste cleanshot shottr flameshot \
    greenshot lightshot xnip ishot pixpin kapture vlcsnap pasted paste pastedimage clipboard clip whatsapp wechatimg mmexport \
    wx qq telegram signal excalidraw ezgif webcam chatgpt capture captura bildschirmfoto bildschirmaufnahme schermafbeelding \
    schermafdruk schermata istantanea skärmavbild skärmbild skjermbilde skærmbillede näyttökuva kuvakaappaus zrzut snímek snímka \
    képernyőkép képernyőfotó captură görüntüsü tangkapan cuplikan снимок скриншот знімок στιγμιότυπο צילום لقطة chụp ภาพหน้าจอ \
    截图 截屏 截圖 快照 擷取 スクリーンショット キャプチャ 스크린샷 캡처 微信 स्क्रीनशॉट fullsizerender";
/// What cameras put before a number.
const CAMERAS: &str =
    "img dsc dscn dscf dsci dscpdc dcim pxl mvimg gopr dji imgp pict cimg kimg sam imag pano burst mg p wp win";
/// Words for any picture.
const BARE: &str = "image images photo picture pic pix untitled unnamed unknown download file screen shot snapshot scan graphic \
    drawing imagen imagem immagine bild foto grafik afbeelding obraz obrázek billede bilde kuva kép resim resmi gambar ảnh \
    unbenannt téléchargement descarga изображение рисунок фото картинка зображення εικόνα \
    图片 图像 圖片 照片 下载 下載 画像 写真 ダウンロード 이미지 사진 그림 다운로드";
/// Layers that design tools export under their default name.
const LAYERS: &str = "frame group rectangle artboard slice layer vector asset";
/// What slide exporters and converters count through.
const SERIES: &str = "slide folie diapositive diapositiva diapositivo slajd slayt lysbilde слайд διαφάνεια スライド 幻灯片 \
    投影片 슬라이드 page seite página pagina strona страница 页面 ページ 페이지 comfyui";
/// Words of recorders, messengers and generators that mean something of their own, unless a time or an id follows.
const APPS: &str = "recording record recorder screenrecording screenrecord screenrecorder screencast annotation video vid \
    movie camera scanned scanner camscanner document documento snap snipping sharex snagit gyazo peek spectacle ksnip \
    swappy satty grim maim shutter selection region window desktop fullscreen full size rec pro \
    received message messageimage messenger creation fb line kakaotalk viber zalo snapchat instagram discord slack skype teams lark feishu \
    dingtalk wechat weixin chat media attachment upload uploaded ios android iphone chrome firefox \
    generated gemini copilot grok firefly designer sora ai picsart photoroom inshot lightroom snapseed \
    enregistrement grabación gravação registrazione aufnahme opname запись видео \
    录屏 录制 录像 钉钉 飞书 联想 搜狗 火狐 収録 기록 녹화";
/// The months, as English dates have them.
const MONTHS: &str = "jan january feb february mar march apr april may jun june jul july aug august sep sept september \
    oct october nov november dec december";
/// Words that come with the others and add nothing.
const GLUE: &str = "at am pm a p m d de del da do dell el l la le las les à às alle um om kl klo o w v z od on from by to of the x t \
    e wa utc px copy kopie copia copie new final edited edit min scaled hdr mp portrait cover night original temp tmp com gif \
    maker png jpg jpeg webp écran ecrã pantalla tela schermo ekranu ekran ekrana obrazovky layar alıntısı \
    vom von van desde du fra från collée pegada eingefügtes màn hình lúc экрана екрана в о от з копия οθόνης מסך شاشة \
    屏幕 螢幕 畫面 上午 下午 企业 副本 年 月 日 のコピー 画面 화면 오전 오후";
/// What editors call a document that has no name yet.
const UNTITLED: &str = "untitled|unnamed|sans titre|sans nom|sin título|sin nombre|sem título|sem nome|senza titolo|senza nome|\
    ohne titel|ohne namen|unbenanntes|unbenannter|unbenannte|naamloos|naamloze|zonder titel|namnlös|uten navn|uden navn|\
    unavngivet|nimetön|bez tytułu|bez nazwy|bez názvu|névtelen|fără titlu|adsız|başlıksız|tanpa judul|chưa có tên|\
    không có tiêu đề|без названия|без имени|без назви|безымянный|χωρίς τίτλο|بدون عنوان|ללא שם|未命名的|未命名|未标题|无标题|\
    無題の|無題|名称未設定の|名称未設定|제목 없는|제목 없음|제목을 입력해주세요";
/// The kinds of document that go with those.
const DOCUMENTS: &str = "design presentation document diagram artwork project spreadsheet whiteboard notebook workspace \
    scene sketch présentation diagramme dessin projet diseño presentación diagrama dibujo proyecto documento apresentação \
    desenho projeto progetto presentazione diagramma disegno präsentation diagramm zeichnung dokument projekt ontwerp \
    presentatie prezentacja návrh terv tasarım sunu diyagram desain thiết kế дизайн презентация диаграмма документ \
    تصميم 设计 設計 文件 绘图 作品 演示文稿 簡報 デザイン プレゼンテーション アートワーク ファイル 図形描画 디자인 프레젠테이션 다이어그램";

/// Which of the lists above has a word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WordRole {
    Tool,
    Camera,
    Bare,
    Layer,
    Series,
    App,
    Month,
    Glue,
    Document,
}

/// A word that is in two lists has the role of the later one.
static ROLES: LazyLock<HashMap<String, WordRole>> = LazyLock::new(|| {
    let lists = [
        (DOCUMENTS, WordRole::Document),
        (APPS, WordRole::App),
        (MONTHS, WordRole::Month),
        (GLUE, WordRole::Glue),
        (SERIES, WordRole::Series),
        (LAYERS, WordRole::Layer),
        (CAMERAS, WordRole::Camera),
        (BARE, WordRole::Bare),
        (TOOLS, WordRole::Tool),
    ];
    let mut roles = HashMap::new();
    for (list, role) in lists {
        roles.extend(Key::of(list).as_str().split(' ').map(|word| (word.to_owned(), role)));
    }
    roles
});

/// A word in lower case, with what it does in accidental names.
pub(super) struct StemWord<'a> {
    pub(super) text: &'a str,
    pub(super) role: Option<WordRole>,
}

/// The words in a run of folded letters. It is one word, except in scripts that have no spaces.
pub(super) fn words(mut letters: &str) -> Vec<StemWord<'_>> {
    let mut words = Vec::new();
    while !letters.is_empty() {
        let length = if is_unspaced(letters) { known_start(letters) } else { None };
        let (text, rest) = letters.split_at(length.unwrap_or(letters.len()));
        words.push(StemWord { text, role: ROLES.get(text).copied() });
        letters = rest;
    }
    words
}

/// The length of the longest known word that `letters` start with.
fn known_start(letters: &str) -> Option<usize> {
    const LONGEST: usize = 48;
    (2..=letters.len().min(LONGEST)).rfind(|end| letters.get(..*end).is_some_and(|start| ROLES.contains_key(start)))
}

pub(super) fn is_unspaced(word: &str) -> bool {
    word.chars().any(|character| matches!(character, '\u{1100}'..='\u{11ff}' | '\u{3040}'..='\u{9fff}'))
}

/// Folded words with single spaces, where "untitled" stands for its like in any language. `None` if there is none.
pub(super) fn with_untitled(spaced: &str) -> Option<String> {
    static PHRASES: LazyLock<Key> = LazyLock::new(|| Key::of(UNTITLED));
    let phrase = PHRASES.as_str().split('|').find(|phrase| spaced.contains(phrase))?;
    Some(spaced.replace(phrase, " untitled "))
}
