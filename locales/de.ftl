### Records quote the groups `notice` and `field`: raise formats::VERSION if you reword one.

## The language itself, and how it writes numbers and dates. The patterns are strftime's.

own-name = Deutsch
thousands-mark = .
decimal-mark = ,
day-pattern = %d.%m.%Y
time-pattern = %d.%m.%Y, %H:%M Uhr

## On every page

site-skip = Zum Inhalt
site-navigation = Website
site-search = Suche
site-collections = Sammlungen
site-imprint = Impressum
site-privacy = Datenschutz
site-search-button = Suchen
site-show-all = Alle anzeigen
site-contact = Kontakt zum Archiv
site-contents = Inhalt
site-sign-in = Anmelden
site-sign-in-to-read = Anmelden und öffnen
site-sign-out = Abmelden
site-name = Digitales Archiv

## The state of access, in lists

label-open = Frei zugänglich
label-campus = Nur im Haus
label-audience = Für bestimmte Lesende
label-preview = Vorschau
label-embargo = Mit Sperrfrist
label-request = Auf Anfrage
label-earlier = Frühere Fassung
label-mixed = Zugang unterschiedlich
label-closed = Gesperrt
label-closed-until = Gesperrt bis { $date }
label-closed-for-now = Vorerst gesperrt

## The state of access, in records and on cards too

notice-open = Frei zugänglich.
notice-withheld-part = Das Archiv zeigt diesen Teil nicht.
notice-outdated =
    { $subject ->
        [part] Nur der jüngste Crawl dieses Teils darf gezeigt werden; dies ist er nicht.
       *[work] Nur der jüngste Crawl dieses Werks darf gezeigt werden; dies ist er nicht.
    }
notice-embargo =
    { $subject ->
        [part] Die Sperrfrist für diesen Teil endet am { $date }.
       *[work] Die Sperrfrist für dieses Werk endet am { $date }.
    }
notice-open-ended =
    { $subject ->
        [part] Dieser Teil ist bis auf Weiteres gesperrt.
       *[work] Dieses Werk ist bis auf Weiteres gesperrt.
    }
notice-campus-meanwhile =
    { $subject ->
        [part] Bis dahin ist er nur im Netz des Archivs zugänglich.
       *[work] Bis dahin ist es nur im Netz des Archivs zugänglich.
    }
notice-campus =
    { $subject ->
        [part] Dieser Teil ist nur im Netz des Archivs zugänglich.
       *[work] Dieses Werk ist nur im Netz des Archivs zugänglich.
    }
notice-audience =
    { $subject ->
        [part] Dieser Teil ist nur einem bestimmten Kreis zugänglich.
       *[work] Dieses Werk ist nur einem bestimmten Kreis zugänglich.
    }
notice-preview = Dies ist eine interne Vorschau. Die Öffentlichkeit sieht unter Umständen weniger oder nichts.
notice-on-demand =
    { $subject ->
        [part] Das Archiv macht diesen Teil auf Anfrage zugänglich.
       *[work] Das Archiv macht dieses Werk auf Anfrage zugänglich.
    }
notice-contact = Kontakt: { $contact }
notice-parts = Teile sind gesperrt: { $counts }.
notice-pages =
    { $count ->
        [one] { $count } Seite
       *[other] { $count } Seiten
    }
notice-files =
    { $count ->
        [one] { $count } Datei
       *[other] { $count } Dateien
    }

## What a reader can do about it

advice-granted-until = Ihr Link gilt bis zum { $date }.
advice-open = Dieses Werk steht allen offen.
advice-earlier-crawls = Dateien früherer Crawls werden nicht gezeigt.
advice-find-newest = Suchen Sie nach dem Titel, um die jüngste Fassung zu finden.
advice-ask = Fragen Sie uns nach einem persönlichen Link. Falls Sie einen hatten, ist er abgelaufen.
advice-on-campus = Sie befinden sich im Netz des Archivs.
advice-off-campus = Sie befinden sich nicht im Netz des Archivs. Besuchen Sie den Lesesaal oder verbinden Sie sich mit dem Netz des Archivs.
advice-member = Sie sind als Mitglied angemeldet und gelten damit als auf dem Campus.
advice-members-sign-in = Sie sind nicht auf dem Campus. Mitglieder können sich von überall anmelden.
advice-in-audience = Sie gehören zum Kreis „{ $name }“.
advice-outside-audience = Zugang hat der Kreis „{ $name }“.
advice-view-only = Sie dürfen dies hier ansehen, aus urheberrechtlichen Gründen aber nicht herunterladen.
advice-share =
    { $count ->
        [one] Aus urheberrechtlichen Gründen dürfen Sie in der Leseansicht eine Seite am Tag als PDF speichern und keine anderen Dateien.
       *[other] Aus urheberrechtlichen Gründen dürfen Sie in der Leseansicht { $number } Seiten am Tag als PDF speichern und keine anderen Dateien.
    }
advice-share-left =
    { $count ->
        [one] Heute bleibt Ihnen noch eine Seite.
       *[other] Heute bleiben Ihnen noch { $number } Seiten.
    }
advice-free-pages = Für die frei zugänglichen Seiten gilt das nicht: { $pages }.
advice-come-back = Bitte kommen Sie dann wieder.
advice-newest-crawl-only = Zugänglich sind nur die Dateien des jüngsten Crawls dieses Werks.

## Fields of a description

field-access = Zugang
field-collection = Sammlung
field-year = Jahr
field-language = Sprache
field-archived-as = Archiviert als
field-people = Beteiligte
field-person = Person
field-other-titles = Weitere Titel
field-part-of = Teil von
field-date = Datum
field-publisher = Verlag
field-place = Ort
field-edition = Ausgabe
field-numbering = Zählung
field-series = Reihe
field-map = Kartendaten
field-places = Dargestellte Orte
field-contents = Inhalt
field-notes = Anmerkungen
field-genre = Gattung
field-extent = Umfang
field-subjects = Schlagwörter
field-shelfmark = Signatur
field-rights-holders = Rechteinhaber
field-licence = Lizenz
field-provided-by = Bereitgestellt von
field-identifiers = Kennungen
field-elsewhere = Anderswo
field-creator = Urheber
field-contributor = Mitwirkende
field-rights-holder = Rechteinhaber
field-identifier = Kennung

## Kinds of representation

kind-crawl = Crawl
kind-screenshot = Screenshots
kind-screencast = Screencast
kind-source = Quellcode
kind-images = Bilder
kind-text = Text und PDF
kind-audio = Audio
kind-video = Video
kind-files = Weitere Dateien

## The list of works

browse-work-count =
    { $count ->
        [one] { $number } Werk
       *[other] { $number } Werke
    }
browse-volume-count =
    { $count ->
        [one] { $number } Band
       *[other] { $number } Bände
    }
browse-year-count =
    { $count ->
        [one] { $number } Jahrgang
       *[other] { $number } Jahrgänge
    }
browse-issue-count =
    { $count ->
        [one] { $number } Ausgabe
       *[other] { $number } Ausgaben
    }
browse-article-count =
    { $count ->
        [one] { $number } Aufsatz
       *[other] { $number } Aufsätze
    }
browse-edition = Ausgabe { $name }
browse-number = Nr. { $name }
browse-page-of = Seite { $page } von { $pages }
browse-heading = Werke im Archiv
browse-hint = Titel, Person, Wort
browse-filters = Filter und Reihenfolge
browse-filters-in-force = Gewählte Filter
browse-remove-filter = Filter entfernen:
browse-nothing = Keine Treffer. Versuchen Sie es mit weniger Wörtern oder nur einem Wortanfang.
browse-only-in-text = Kein Titel und keine Beschreibung enthält diese Wörter, wohl aber der Volltext.
browse-help = Hilfe zur Suche
browse-result-pages = Ergebnisseiten
browse-previous = Zurück
browse-next = Weiter
browse-search-in = Suchen in
browse-in-descriptions = Titeln und Beschreibungen
browse-in-text = Volltexten
browse-search-descriptions = Stattdessen in Titeln und Beschreibungen suchen
browse-found-in-text = Im Volltext gefunden: { $counts }
browse-nothing-in-text = Keine Seite enthält alle diese Wörter. Versuchen Sie es mit weniger Wörtern, oder suchen Sie mit * am Ende nach Wortanfängen ab drei Buchstaben. Wörter in Anführungszeichen werden als Wortfolge gesucht.
browse-no-word-for-text = Die Suche im Volltext braucht ein Wort, das dort stehen soll. Ein Feld oder ein Wort mit Minus kann sie nur eingrenzen.
browse-on-page = Seite { $page }
browse-pages-with-hits = Treffer auf { $number } Seiten
browse-pages-at-least = Treffer auf { $number } oder mehr Seiten
browse-indexing = Die Volltexte werden noch erschlossen: Bisher lassen sich { $percent } % der Werke durchsuchen.
browse-cut-short = Die Suche im Volltext hat zu lange gedauert, daher können Werke fehlen. Versuchen Sie es mit selteneren Wörtern.
browse-taken-as-words = Diese Anfrage wurde nicht verstanden und daher als einfache Wortfolge gesucht. OR muss zwischen zwei Wörtern stehen, und die Felder heißen titel:, person: und signatur:.
browse-from-year = Ab dem Jahr
browse-until-year = Bis zum Jahr
browse-apply-years = Anwenden
browse-sort = Reihenfolge
sort-default = Beste Treffer
sort-title = Titel
sort-year = Jahr
sort-newest = Neu im Archiv
browse-works-of = Werke von { $subject }
browse-all-parts =
    { $count ->
        [one] Den einen Teil auflisten
       *[other] Alle { $number } Teile auflisten
    }
browse-no-collections = Dieses Archiv hat keine Sammlungen.
browse-all-collections = Alle Sammlungen
browse-feed = Feed
feed-title = Neue und neu zugängliche Werke
feed-opened = Neu zugänglich

## A work's page

landing-file-count =
    { $count ->
        [one] { $number } Datei
       *[other] { $number } Dateien
    }
landing-needs = benötigt { $needs }
landing-software = Software
landing-hardware = Hardware
landing-unreadable = Seine Dateien sind zurzeit nicht lesbar.
landing-read = In der Leseansicht öffnen
landing-first-page = Erste Seite des Werks
landing-title-card = Titelkarte
landing-parts = Teile
landing-mixed-access = Nicht alle Teile sind gleich zugänglich. Jeder nennt seine eigene Regel.
landing-search-parts = In allen Teilen suchen
landing-list-parts = Alle Teile auflisten: { $counts }
landing-neighbours = Benachbarte Teile
landing-previous-part = Davor
landing-next-part = Danach
calendar-heading = Kalender
calendar-months = Januar Februar März April Mai Juni Juli August September Oktober November Dezember
calendar-weekdays = Mo Di Mi Do Fr Sa So
landing-details = Angaben
landing-cite = Zitieren
landing-citation-files = Für die Literaturverwaltung
landing-records = Datensätze
landing-holdings = Was das Archiv bewahrt
landing-replay-file = Abspielen
landing-environment = Läuft nachweislich auf
landing-folders = Ordner
landing-open-site = Archivierte Website öffnen
landing-outside-player = Externer Player
landing-replay-site = Website abspielen
landing-live-web = Live-Web
landing-catalogue = Katalog
landing-archived-copy = Archivierte Kopie
landing-by-author = Selbstbeschreibung
landing-about = Über das Werk
landing-abstract = Zusammenfassung
landing-more = Weitere …
landing-history = Geschichte im Archiv
history-undated = Ohne Datum
history-other = Sonstige Bearbeitung
history-times = { $number }-mal
history-success = erfolgreich
history-warning = mit Warnungen
history-failure = fehlgeschlagen
event-accession = In den Bestand aufgenommen
event-capture = Erfasst
event-compression = Gepackt
event-creation = Erstellt
event-decompression = Entpackt
event-deletion = Dateien entfernt
event-derivation = Kopien abgeleitet
event-dissemination = Ausgeliefert
event-filename-change = Dateien umbenannt
event-fixity-check = Prüfsummen kontrolliert
event-format-identification = Formate bestimmt
event-ingestion = Ins Archiv übernommen
event-message-digest-calculation = Prüfsummen berechnet
event-metadata-extraction = Metadaten ausgelesen
event-metadata-modification = Metadaten bearbeitet
event-migration = In ein anderes Format überführt
event-modification = Verändert
event-normalization = In ein Archivformat überführt
event-quarantine = In Quarantäne gehalten
event-replication = Vervielfältigt
event-transcription = Text erkannt oder transkribiert
event-transfer = Übertragen
event-validation = Validiert
event-virus-check = Auf Viren geprüft

## Citations

cite-page = S. { $page }
cite-scan = Scan { $page }
cite-volume = Bd. { $name }
cite-editors = { $name } (Hrsg.)
cite-edited-by = Herausgegeben von { $name }

## The reader

reader-page-in-title = Seite
reader-previous-page = Vorige Seite
reader-page = Seite
reader-scan-of = Scan { $page } von { $pages }
reader-of = von { $pages }
reader-unknown-label = Keine Seite trägt die Zahl „{ $page }“. Einen Scan erreichen Sie über seine Nummer in eckigen Klammern.
reader-next-page = Nächste Seite
reader-zoom-out = Verkleinern
reader-zoom-in = Vergrößern
reader-fit = Einpassen
reader-rotate = Drehen
reader-full-screen = Vollbild
reader-elsewhere = Diese Seite liegt auf einem anderen Server. Dort öffnen.
reader-scan-missing = Der Scan dieser Seite fehlt im Archiv; an seiner Stelle steht die Titelkarte.
reader-loading = Die Seite wird geladen
reader-image-failed = Das Bild konnte nicht geladen werden.
reader-retry = Erneut versuchen
reader-large-image = Großes Bild
reader-cite-and-save = Zitieren und speichern
reader-save-image = Bild dieser Seite speichern
reader-save-text = Text aller zugänglichen Seiten speichern
reader-pages = Seiten
reader-facing-pages = Doppelseite
reader-single-page = Einzelseite
reader-show-text = Text zeigen
reader-hide-text = Text verbergen
reader-text = Text
reader-no-text = Für diese Seite gibt es keinen Text.
reader-text-closed = Der Text dieser Seite ist gesperrt.
reader-pdf-of-pages = Scans herunterladen
pdf-cover = Deckblatt
pdf-scope = In dieser Datei
pdf-pages-included = Scans { $pages } des Werks.
pdf-pages-closed = Ausgelassen, weil für Sie nicht zugänglich: Scans { $pages }.
pdf-pages-only-viewed = Nicht enthalten, weil nur zum Ansehen freigegeben: Scans { $pages }.
pdf-pages-elsewhere = Ausgelassen, weil sie auf einem anderen Server liegen: Scans { $pages }.
reader-search = Im Werk
reader-hit-count =
    { $count ->
        [0] Keine Seite enthält diese Wörter
        [one] Treffer auf { $number } Seite
       *[other] Treffer auf { $number } Seiten
    }

## The bar above an archived site

replay-frame = Die archivierte Website
replay-not-captured = Nicht archiviert
replay-date-count = { $number } Zeitpunkte
replay-dates = Archiviert am
replay-cite = Link auf diese Seite
replay-about = Dies ist eine archivierte Kopie; sie lädt nichts aus dem heutigen Web. Frames und Bilder stammen vom nächstgelegenen Zeitpunkt, der sie enthält. Java-Applets, Shockwave und alles, was auf dem Server lief, etwa Gästebücher und Suchen, laufen nicht.
replay-go-on-from-work = Wenn Ihnen ein Link oder eine Anmeldung dieses Werk geöffnet hat, gehen Sie von der Seite des Werks aus weiter. Ein neuer Tab erhält Ihren Zugang nicht von selbst.
replay-emulate = In { $name } öffnen
replay-actual-size = Originalgröße
replay-plugin = Diese Seite enthält ein Java-Applet oder Shockwave, was Browser nicht mehr ausführen.
replay-plugin-or-flash = Diese Seite enthält Flash, Shockwave oder ein Java-Applet, was Browser nicht mehr ausführen.
captures-heading = Archivierte Seiten
captures-no-page = Es gibt keine Webseite, mit der die Wiedergabe beginnen könnte. Diese Liste enthält alle Dateien, die sich öffnen lassen.
captures-words = Wörter in Adresse oder Titel
captures-show = Art
captures-only-pages = Webseiten
captures-all-files = Alle Dateien
captures-crawl = Crawl
captures-all-crawls = Alle Crawls
captures-since = Vergleichen mit
captures-no-comparison = Kein Vergleich
captures-apply = Anzeigen
captures-all-sites = Alle Websites
captures-differences = Aufgeführt ist nur, worin sich die beiden Crawls unterscheiden.
captures-page-count =
    { $count ->
        [one] { $number } Seite
       *[other] { $number } Seiten
    }
captures-address-count =
    { $count ->
        [one] { $number } Adresse
       *[other] { $number } Adressen
    }
captures-earlier-dates =
    { $count ->
        [one] { $number } früheres Datum
       *[other] { $number } frühere Daten
    }
captures-added = Neu
captures-removed = Entfallen
captures-changed = Geändert
captures-unknown = Nicht vergleichbar
captures-status = Status
captures-as-json = Diese Liste als JSON

## Error pages

error-image-enlarges = Vor einer Größe, die den Ausschnitt übersteigt, muss ^ stehen.
error-image-size = Die Größe muss max, w,h, w, oder ,h, !w,h oder pct:n lauten.
error-image-too-large = Die Größe übersteigt maxWidth, maxHeight oder maxArea aus info.json.
error-image-region = Der Ausschnitt muss full, square, x,y,w,h oder pct:x,y,w,h lauten und das Bild berühren.
error-image-rotation = Die Drehung muss 0, 90, 180 oder 270 betragen.
error-image-quality = Die Qualität muss default, color, gray oder bitonal lauten.
error-image-format = Das Format muss jpg oder png lauten.
error-body = Der Inhalt der Anfrage ist beschädigt.
error-no-identifier = Nennen Sie eine Kennung, etwa /resolve?id=123456789.
error-page-range = Geben Sie die Seiten als Zahlen an, etwa 3-7 oder 1,4-6.
error-unavailable = Vorübergehend nicht verfügbar
error-refused = Diese Anfrage lässt sich nicht beantworten
error-kicker = Fehler
error-to-description = Zur Beschreibung
error-to-all-works = Alle Werke
error-not-found = Hier ist nichts zu finden
error-not-found-detail = Unter dieser Adresse gibt es kein veröffentlichtes Werk und keine Seite. Prüfen Sie den Link oder suchen Sie nach dem Titel.
error-gone = Dieses Werk wurde zurückgezogen
error-gone-detail = Es war hier veröffentlicht, wird vom Archiv aber nicht mehr gezeigt. Das Archiv gibt Ihnen Auskunft.
error-closed = Kein Zugang
error-no-copy = Dies können Sie nicht speichern
error-only-post = Diese Adresse nimmt nur ein Formular per POST an.
error-sign-in = Die Anmeldung ist nicht gelungen. Bitte sagen Sie dem Archiv Bescheid; dessen Protokoll nennt die Ursache.
error-next = Der Link würde nach der Anmeldung von dieser Website wegführen.
error-form = Das Formular stammt nicht von dieser Website oder ist veraltet. Laden Sie seine Seite neu.
error-not-signed-in = Um ein Werk zu ändern oder vorab anzusehen, melden Sie sich am Arbeitsplatz an. Der Befehl „metsgate desk“ gibt einen Link dafür aus.
error-not-staff = Sie sind angemeldet, aber in keiner der Gruppen aus login.staff.
error-desk-link = Dieser Link wurde schon benutzt oder ist abgelaufen. „metsgate desk“ gibt einen neuen aus.
error-desk-host = Die Anmeldung geht nur unter der eigenen Adresse des Arbeitsplatzes, also server.admin_url. Ein Proxy muss den Host-Header weitergeben.
error-method = Verwenden Sie GET oder HEAD.
error-too-large = Eine Anfrage darf höchstens 16 kB umfassen.
error-too-slow = Die Anfrage kam zu langsam an.
error-too-many = Von Ihnen laufen schon viele Anfragen oder Downloads. Versuchen Sie es gleich noch einmal.
error-starting = Das Archiv wird gerade eingelesen. Versuchen Sie es gleich noch einmal.
error-unreadable = Die Dateien dieses Werks werden gerade geändert oder sind nicht lesbar. Versuchen Sie es später noch einmal.
error-source-silent = Der Speicher, auf dem dieses Werk liegt, antwortet nicht. Versuchen Sie es später noch einmal.
error-offline = Diese Datei liegt im Langzeitspeicher, aus dem das Archiv sie erst zurückholen muss. Bitte fragen Sie beim Archiv nach.
error-short-of-memory = Das Bild ist zu groß für den freien Arbeitsspeicher dieses Servers.
error-damaged = Diese Datei ist beschädigt
error-damaged-detail = Sie stimmt nicht mit ihrer Prüfsumme überein und bleibt gesperrt, bis das Archiv sie wiederhergestellt hat.
error-cache = Der Zwischenspeicher des Servers ist voll oder nicht beschreibbar. Es ist nichts verloren. Versuchen Sie es später noch einmal.
error-catalogue = Der Katalog ist nicht erreichbar. Versuchen Sie es gleich noch einmal.
error-busy = Der Server ist ausgelastet. Versuchen Sie es gleich noch einmal.
error-not-captured = Diese Seite wurde nicht archiviert
error-not-captured-detail = Der Crawl enthält sie nicht. Vielleicht lag sie auf einer anderen Website oder wurde von einem Programm auf dem Server erzeugt, das hier nicht läuft.
error-to-screencast = Screencast ansehen
error-indexing = Die archivierte Website wird vorbereitet
error-indexing-detail = Das ist nur einmal nötig. Die Seite lädt von selbst neu.
error-not-replayed = Das lässt sich nicht wiedergeben
error-endless-redirect = So wie sie archiviert wurde, leitet diese Adresse nur im Kreis weiter.
error-inflates = Die archivierte Datei wächst beim Entpacken weit über ihre Größe hinaus und wird zurückgehalten.
error-only-open-works = Dieses Archiv gibt nur Werke wieder, die allen offenstehen. Den Crawl können Sie auf der Seite des Werks herunterladen.
error-emulator-only-open = Dieser Emulator darf nur zeigen, was für alle offen ist.
error-proxy-credentials = Die Zugangsdaten für diesen Proxy fehlen oder sind abgelaufen. Sie gelten eine Stunde. Öffnen Sie den Emulator erneut von der Seite des Werks aus.
error-tunnel = Dieser Proxy stellt keine verschlüsselten Verbindungen her. Rufen Sie dieselbe Adresse mit http statt https auf.
error-no-url = Das ist keine Webadresse. Geben Sie eine wie http://www.example.org/ an.
error-timestamp = Ein Zeitstempel hat 1 bis 14 Ziffern, etwa 1998 oder 19980412.
error-no-such-crawl = Das Werk hat keinen Crawl zu dieser Zeit. Die Liste der archivierten Seiten nennt die vorhandenen Crawls.
error-service-worker = Eine archivierte Website kann keinen Service Worker anmelden.
error-datetime = Accept-Datetime muss ein Datum wie Thu, 31 May 2007 20:35:00 GMT sein.
error-internal = Ein Fehler ist aufgetreten
error-internal-detail = Der Fehler wurde protokolliert.

## Images that stand in for a page

card-closed = Gesperrte Seite
card-no-image = Kein Bild
card-undecodable = Die Bilddatei lässt sich nicht darstellen.

## Languages of works

iso639-ara = Arabisch
iso639-bul = Bulgarisch
iso639-cat = Katalanisch
iso639-chi = Chinesisch
iso639-cze = Tschechisch
iso639-dan = Dänisch
iso639-dut = Niederländisch
iso639-eng = Englisch
iso639-epo = Esperanto
iso639-est = Estnisch
iso639-fin = Finnisch
iso639-fre = Französisch
iso639-ger = Deutsch
iso639-gle = Irisch
iso639-gmh = Mittelhochdeutsch
iso639-grc = Altgriechisch
iso639-gre = Griechisch
iso639-heb = Hebräisch
iso639-hin = Hindi
iso639-hrv = Kroatisch
iso639-hun = Ungarisch
iso639-ice = Isländisch
iso639-ita = Italienisch
iso639-jpn = Japanisch
iso639-kor = Koreanisch
iso639-lat = Latein
iso639-lav = Lettisch
iso639-lit = Litauisch
iso639-mlt = Maltesisch
iso639-mul = Mehrere Sprachen
iso639-nds = Niederdeutsch
iso639-nor = Norwegisch
iso639-per = Persisch
iso639-pol = Polnisch
iso639-por = Portugiesisch
iso639-rum = Rumänisch
iso639-rus = Russisch
iso639-slo = Slowakisch
iso639-slv = Slowenisch
iso639-spa = Spanisch
iso639-srp = Serbisch
iso639-swe = Schwedisch
iso639-tur = Türkisch
iso639-ukr = Ukrainisch
iso639-yid = Jiddisch
iso639-zxx = Ohne Sprache

## Roles of people, by MARC relator code

relator-aut = Verfasser
relator-cre = Urheber
relator-ctb = Mitwirkung
relator-anm = Animation
relator-art = Künstler
relator-asn = Beteiligt
relator-cmp = Komponist
relator-com = Zusammenstellung
relator-cph = Rechteinhaber
relator-ctg = Kartograf
relator-cur = Kurator
relator-dgg = Hochschule
relator-drt = Regie
relator-dsr = Gestaltung
relator-dte = Widmungsempfänger
relator-edt = Herausgeber
relator-egr = Stecher
relator-fmo = Vorbesitzer
relator-fnd = Förderer
relator-his = Gastgebende Institution
relator-ill = Illustrator
relator-isb = Herausgebendes Organ
relator-ive = Interviewt
relator-ivr = Interviewer
relator-mus = Musiker
relator-nrt = Erzähler
relator-oth = Sonstige
relator-own = Eigentümer
relator-pbl = Verlag
relator-pht = Fotograf
relator-prf = Ausführung
relator-prg = Programmierung
relator-pro = Produzent
relator-prt = Drucker
relator-rcp = Adressat
relator-scr = Schreiber
relator-sds = Tongestaltung
relator-spk = Sprecher
relator-spn = Sponsor
relator-ths = Betreuer
relator-trl = Übersetzer

## Sections that have no title, by their type

divtype-act = Vorgang
divtype-additional = Beilage
divtype-address = Anrede
divtype-album = Album
divtype-annotation = Anmerkung
divtype-article = Artikel
divtype-atlas = Atlas
divtype-bachelor_thesis = Bachelorarbeit
divtype-binding = Einband
divtype-bookplate = Exlibris
divtype-cartulary = Kopialbuch
divtype-chapter = Kapitel
divtype-collation = Lagenzählung
divtype-colophon = Kolophon
divtype-contained_work = Enthaltenes Werk
divtype-contents = Inhaltsverzeichnis
divtype-corrigenda = Berichtigungen
divtype-cover = Umschlag
divtype-cover_back = Rückdeckel
divtype-cover_front = Vorderdeckel
divtype-day = Tag
divtype-dedication = Widmung
divtype-diploma_thesis = Diplomarbeit
divtype-doctoral_thesis = Dissertation
divtype-document = Dokument
divtype-dossier = Dossier
divtype-edge = Schnitt
divtype-endsheet = Vorsatz
divtype-engraved_titlepage = Kupfertitel
divtype-entry = Eintrag
divtype-ephemera = Ephemera
divtype-fascicle = Faszikel
divtype-file = Akte
divtype-folder = Mappe
divtype-fragment = Fragment
divtype-ground_plan = Grundriss
divtype-habilitation_thesis = Habilitationsschrift
divtype-illustration = Illustration
divtype-image = Bild
divtype-imprint = Impressum
divtype-index = Register
divtype-initial_decoration = Initialschmuck
divtype-inventory = Bestand
divtype-issue = Ausgabe
divtype-judgement = Urteil
divtype-land_register = Grundbuch
divtype-leaflet = Flugblatt
divtype-lecture = Vortrag
divtype-letter = Brief
divtype-magister_thesis = Magisterarbeit
divtype-manuscript = Handschrift
divtype-map = Karte
divtype-master_thesis = Masterarbeit
divtype-monograph = Monografie
divtype-month = Monat
divtype-multivolume_work = Mehrbändiges Werk
divtype-musical_notation = Noten
divtype-newspaper = Zeitung
divtype-note = Vermerk
divtype-official_notification = Bescheid
divtype-ornament = Buchschmuck
divtype-paper = Aufsatz
divtype-paste_down = Spiegel
divtype-periodical = Zeitschrift
divtype-photograph = Fotografie
divtype-plan = Plan
divtype-poster = Plakat
divtype-preface = Vorwort
divtype-preprint = Preprint
divtype-printed_archives = Druckerzeugnis
divtype-printers_mark = Druckermarke
divtype-privileges = Privilegien
divtype-proceeding = Tagungsband
divtype-provenance = Besitznachweis
divtype-register = Amtsbuch
divtype-report = Bericht
divtype-research_paper = Forschungsarbeit
divtype-scheme = Schema
divtype-seal = Siegel
divtype-section = Abschnitt
divtype-spine = Rücken
divtype-stamp = Stempel
divtype-study = Studie
divtype-subinventory = Teilbestand
divtype-table = Tabelle
divtype-text = Text
divtype-title_page = Titelblatt
divtype-verse = Verse
divtype-volume = Band
divtype-year = Jahrgang

## Why a work has its state, for staff. The commands print the English words too.

verdict-lost-block = Ein Teil davon wurde gesperrt und ist nicht mehr zu finden.
verdict-by-collection = Es hat keine Angabe zum Zugang, daher gilt die Regel seiner Sammlung.
verdict-by-decision = Seine Regel wurde vom Archiv festgelegt.
verdict-beside-decision = Neben der vom Archiv festgelegten Regel gilt eine weitere Angabe.
verdict-by-default = Es hat keine Angabe zum Zugang, daher gilt access.missing.
verdict-older-files = Dateien von vor dem { $date } und undatierte sind geschlossen.
verdict-hidden = access.restricted_metadata verbirgt es vor allen anderen.
verdict-whole-down = Sein Gesamtwerk { $name } wurde vom Archiv gesperrt.
verdict-down = Es wurde vom Archiv gesperrt.
verdict-blocked = Es gilt als Blocked.
verdict-rule-blocked = Seine Regel ist Blocked.
verdict-unclear = Eine Zugangsangabe ist leer oder wird nicht verstanden.
verdict-no-end = Eine Rechteangabe schließt es ohne Ende.

## The desk

desk-overview = Übersicht
desk-works = Werke
desk-work = Werk
desk-findings = Befunde
desk-usage = Nutzung
desk-public-site = Öffentliche Seite
desk-metrics = Metriken
desk-find = ID, Titel, Paket oder Grund
desk-csv = Als CSV herunterladen
desk-none = Keine.
desk-until = bis
desk-state = Zustand
desk-all = Alle
desk-apply-filters = Filter anwenden
desk-state-open = offen
desk-state-restricted = eingeschränkt
desk-state-withheld = zurückgehalten
desk-state-failed = fehlerhaft
desk-state-absent = nicht im Archiv
desk-code = Code
desk-level = Stufe
desk-level-error = Fehler
desk-level-warning = Warnung
desk-level-note = Hinweis
desk-finding-count =
    { $count ->
        [one] { $number } Befund
       *[other] { $number } Befunde
    }
desk-package-count =
    { $count ->
        [one] { $number } Paket
       *[other] { $number } Pakete
    }
desk-in-packages =
    { $count ->
        [one] in { $number } Paket
       *[other] in { $number } Paketen
    }
desk-attention = Zu erledigen
desk-all-well = Es ist nichts zu erledigen.
desk-concern-failed =
    { $count ->
        [one] Ein Paket ist nicht lesbar
       *[other] { $number } Pakete sind nicht lesbar
    }
desk-concern-outdated =
    { $count ->
        [one] Eine Entscheidung ist überholt
       *[other] { $number } Entscheidungen sind überholt
    }
desk-concern-unclear =
    { $count ->
        [one] Ein Paket hat eine unverstandene Zugangsangabe
       *[other] { $number } Pakete haben eine unverstandene Zugangsangabe
    }
desk-concern-walls =
    { $count ->
        [one] Eine Sperrfrist endet binnen 90 Tagen
       *[other] { $number } Sperrfristen enden binnen 90 Tagen
    }
desk-concern-ddb =
    { $count ->
        [one] Die DDB würde ein Werk ablehnen
       *[other] Die DDB würde { $number } Werke ablehnen
    }
desk-packages = Pakete
desk-last-sync = Der letzte Abgleich endete am
desk-no-sync = Der erste Abgleich ist noch nicht fertig.
desk-task-sync = Abgleich: { $name }
desk-task-crawls = Die Crawls in { $name } werden indexiert
desk-task-text = Der Volltext wird indexiert
desk-later-walls = Sperrfristen, die später enden
desk-in-force = Geltende Sperren und Links
desk-grant = Persönlicher Link
desk-journal = Journal
desk-no-orders = Bisher wurde nichts gesperrt, freigegeben oder festgelegt.
desk-harvests = Letzte Abrufe per OAI-PMH
desk-no-harvests = Seit dem Start dieses Servers gab es keinen.
desk-order-block = Sperre
desk-order-unblock = Ende einer Sperre
desk-order-grant = Persönlicher Link { $number } bis { $date }
desk-order-preview = Vorschau-Link { $number }, der das ganze Werk bis { $date } öffnet
desk-order-revoke = Widerruf von Links
desk-order-set = Entscheidung:
desk-order-unset = Rückkehr zur Angabe des Pakets:
desk-order-change = Wechsel des Zustands
desk-gone = Kein Paket im Archiv hat derzeit diese ID.
desk-unreadable = Ein Paket mit dieser ID ist nicht lesbar. Bis es repariert oder entfernt ist, wird keine Seite und keine Datei des Werks ausgeliefert, auch nicht in einer Vorschau.
desk-whole-work = das ganze Werk
desk-copying-all = alles darf gespeichert werden
desk-copying-view = nur ansehen
desk-copying-share = { $percent } % der Seiten am Tag
desk-option-pages = Seiten
desk-option-file = Datei
desk-option-grant = Nummer
desk-rule = Regel
desk-copying = Kopieren
desk-title = Titel
desk-alias = Weiterer Name oder alter Link
desk-oai-identifier = OAI-Identifier
desk-closed = Nicht öffentlich
desk-portal-takes = nimmt den Datensatz an
desk-portal-refuses = nimmt den Datensatz nicht an
desk-statements = Was das Paket zum Zugang sagt
desk-no-statement = Das Gateway hat darin keine Angabe gefunden.
desk-history = Verlauf
desk-decisions = Geltende Entscheidungen und Links
desk-undo = Zurücknehmen
desk-revoke = Widerrufen
desk-change = Ändern
desk-sign-in-to-change = Zum Ändern oder für eine Vorschau anmelden
desk-form-preview = Werk vorab ansehen
desk-form-access = Zugang und Kopieren festlegen
desk-form-description = Beschreibung berichtigen
desk-form-grant = Persönlichen Link ausstellen
desk-form-revoke = Alle Links widerrufen
desk-form-block = Werk sperren
desk-form-unblock = Sperre des Werks aufheben
desk-form-block-part = Einen Teil sperren
desk-form-unblock-part = Sperre eines Teils aufheben
desk-preview-hint = Sie erhalten einen Link, der das ganze Werk ungeachtet seiner Regel öffnet. Für die Öffentlichkeit ändert sich nichts.
desk-access-hint = Als Regel gehen Free, Domain, Recent, on Demand, Blocked, ein Nutzerkreis oder eine Sperrfrist wie „Moving Wall 31.12.2030“. Beim Kopieren gehen all, view oder ein Anteil wie 10%. Ein leeres Feld ändert nichts.
desk-description-hint = Ihre Eingabe tritt an die Stelle dessen, was das Paket sagt. Ein leeres Feld ändert nichts.
desk-days = Tage
desk-pages = Seiten, gezählt wie in der Leseansicht
desk-file = Datei, mit ihrem Pfad im Paket
desk-url = Archivierte Seiten, deren URL so beginnt
desk-reason = Grund, für das Journal
desk-review = Auswirkung anzeigen
desk-sheet = Viele Entscheidungen auf einmal
desk-sheet-hint = Fügen Sie Zeilen aus einer Tabelle ein. Die erste nennt die Spalten: id und nach Bedarf rule, copying, title, licence, language, alias, oai-identifier und reason.
desk-sheet-rows = Zeilen
desk-proposed = Das wird sich ändern
desk-not-yet = Noch ist nichts geändert.
desk-has-moved = Eben wurde nichts ausgeführt. Entweder haben Sie diese Änderung schon gemacht, oder inzwischen hat sich etwas anderes geändert. Jetzt würde sie Folgendes bewirken.
desk-no-effect = Es ist bereits alles so.
desk-sums = Dies sind nur die ersten. Insgesamt: { $counts }.
desk-now = Bisher
desk-afterwards = Danach
desk-confirm = Änderung ausführen
desk-cancel = Alles lassen, wie es ist
desk-made = Die Änderung ist ausgeführt
desk-link-once = Wer diesen Link hat, kann ihn benutzen. Er lässt sich nicht noch einmal anzeigen.
desk-refused = Es wurde nichts geändert
desk-line = Zeile
desk-empty-form = Das Formular ist leer. Gehen Sie zurück und füllen Sie mindestens ein Feld aus.
desk-bad-form = Das Formular passt nicht zu diesem Werk. Laden Sie seine Seite neu.
desk-back = Zurück
desk-views = Aufrufe
desk-downloads = Downloads
desk-replays = Wiedergaben
desk-robots = Roboter
desk-month = Monat
desk-last-months = Die letzten zwölf Monate
desk-chart = Aufrufe, Downloads und Wiedergaben je Monat. Die Tabelle darunter enthält dieselben Zahlen.
desk-as-table = Dasselbe als Tabelle
desk-usage-method = Wiederholungen derselben Person binnen 30 Minuten zählen einmal. Mitarbeitende und Vorschauen zählen nicht, Roboter gesondert.
desk-usage-off = Es wird nichts gezählt, weil usage.enabled auf false steht.
desk-no-usage = Bisher wurde nichts gezählt.
desk-top-works = Die meistgenutzten Werke
desk-top-collections = Die meistgenutzten Sammlungen
desk-no-collection = In keiner Sammlung
