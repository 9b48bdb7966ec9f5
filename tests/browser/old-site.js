// An invented site in the manner of 1998, for crawlers to crawl. `live.example` stands for today's web.

export const SITE = "http://www.alt.example";
export const LIVE = "http://live.example";

/** A GIF of one pixel that claims to be `width` wide, which tells it from the others. */
const gif = (width) => Buffer.from([...Buffer.from("GIF89a"), width, 0, 1, 0, 0x80, 0, 0, 0, 0, 0, 255, 255, 255, 0x2c, 0, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, 0x44, 1, 0, 0x3b]);
/** A film of one red frame, 100 pixels square. */
const swf = Buffer.from("465753061c000000" + "60003e80003e80" + "000c0100" + "4302ff0000" + "4000" + "0000", "hex");

const pages = {
  "/": `<html><head><title>Türen</title></head><script>var visits = 0;</script>
    <frameset cols="220,*,100"><frame name="nav" src="/nav.html"><frame name="main" src="${SITE}/raum/eins.html"><frame name="blank" src="about:blank"></frameset></html>`,
  "/nav.html": `<body background="/bild/grund.gif"><script src="/alt.js"></script>
    <a href="/raum/zwei" target="main" onmouseover="document.knopf.src = '/bi' + 'ld/an.gif'" onmouseout="document.knopf.src = 'http://www.alt.' + 'example/bild/aus.gif'"><img name="knopf" src="bild/aus.gif" alt="Zwei" height="30"></a>
    <p><a href="javascript:top.frames['main'].location = 'http://www.alt.' + 'example/raum/drei.html'; void 0">Drei</a>
    <p><a href="javascript:notiz()">Notiz</a> <p><a href="ende.html" target="_top">Ende</a> <p><a href="/cgi-bin/buch" target="main">Gästebuch</a>
    <p><a href="bild/an.gif"></a><a href="raum/drei.html"></a><a href="bild/geschrieben.gif"></a><a href="fremd.html"></a><a href="flash.html"></a><a href="applet.html"></a>`,
  "/alt.js": `top.visits++;
    function notiz() { var page = top.blank.document; page.open(); page.write('<a href="javascript:top.zurueck()">Zurück</a>'); page.close(); }
    window.top.zurueck = function () { parent.main.location.href = '/raum/' + 'eins.html'; };`,
  "/raum/eins.html": `<link rel="stylesheet" href="../alt.css"><h1>Grüße aus Raum eins</h1>
    <script>document.write('<img id="geschrieben" src="http://www.alt.' + 'example/bild/geschrieben.gif">');
    document.cookie = 'gast=ja; path=/raum; domain=.alt.example'; localStorage.gast = 'ja';</script>`,
  "/raum/zwei/": `<h1>Raum zwei</h1><img id="tief" src="../../../../bild/an.gif"><script>document.write(/(?:^| )(gast=ja)/.exec(document.cookie)[1] + ' ' + localStorage.gast)</script>`,
  "/raum/drei.html": `<h1>Raum drei</h1>`,
  "/ende.html": `<h1>Ende</h1><script>if (top != self) top.location = self.location; if (parent != self) document.write('gefangen');</script>`,
  "/alt.css": `h1 { color: rgb(1, 2, 3); background: url(${SITE}/bild/grund.gif) }`,
  "/flash.html": `<embed src="/film.swf" width="100" height="100">`,
  "/applet.html": `<applet code="Welle.class"></applet>`,
  "/fremd.html": `<link rel="stylesheet" href="${LIVE}/a.css"><link rel="preconnect" href="${LIVE}"><script src="${LIVE}/a.js"></script>
    <img src="${LIVE}/a.gif"><iframe src="${LIVE}/a.html"></iframe><h1>Fremd</h1><a href="${LIVE}/" target="_top">Hinaus</a>`,
};

const files = { "/bild/aus.gif": gif(30), "/bild/an.gif": gif(31), "/bild/grund.gif": gif(1), "/bild/geschrieben.gif": gif(32), "/film.swf": swf };
const types = { js: "application/x-javascript", css: "text/css", gif: "image/gif", swf: "application/x-shockwave-flash" };

/** Answers as the crawler's proxy, so that the site has its own name without any DNS. */
export function serveAsProxy(request, response) {
  const path = request.url.startsWith(SITE) ? request.url.slice(SITE.length) : "elsewhere";
  const body = path in pages ? Buffer.from(pages[path], "latin1") : files[path];
  if (`${path}/` in pages) response.writeHead(301, { location: `${SITE}${path}/` });
  else response.writeHead(body ? 200 : 404, { "content-type": types[path.split(".").pop()] ?? "text/html; charset=iso-8859-1" });
  response.end(body);
}
