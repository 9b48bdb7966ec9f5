### Records quote the groups `notice` and `field`: raise formats::VERSION if you reword one.

## The language itself, and how it writes numbers and dates. The patterns are strftime's.

own-name = English
thousands-mark = ,
decimal-mark = .
day-pattern = %Y-%m-%d
time-pattern = %Y-%m-%d at %H:%M

## On every page

site-skip = Skip to content
site-navigation = Site
site-search = Search
site-collections = Collections
site-imprint = Imprint
site-privacy = Privacy
site-search-button = Search
site-show-all = Show all
site-contact = Contact the archive
site-contents = Contents
site-sign-in = Sign in
site-sign-in-to-read = Sign in to open it
site-sign-out = Sign out
site-name = Digital archive

## The state of access, in lists

label-open = Open access
label-campus = Campus only
label-audience = For some readers
label-preview = Preview
label-embargo = Under embargo
label-request = On request
label-earlier = Earlier version
label-mixed = Access varies
label-closed = Closed
label-closed-until = Closed until { $date }
label-closed-for-now = Closed for now

## The state of access, in records and on cards too

notice-open = Open access.
notice-withheld-part = The archive does not show this part.
notice-outdated =
    { $subject ->
        [part] Only the newest crawl of this part may be shown, and this is not it.
       *[work] Only the newest crawl of this work may be shown, and this is not it.
    }
notice-embargo =
    { $subject ->
        [part] The embargo on this part ends on { $date }.
       *[work] The embargo on this work ends on { $date }.
    }
notice-open-ended =
    { $subject ->
        [part] This part is under embargo until further notice.
       *[work] This work is under embargo until further notice.
    }
notice-campus-meanwhile = Until then it opens on the archive’s campus only.
notice-campus =
    { $subject ->
        [part] This part opens on the archive’s campus only.
       *[work] This work opens on the archive’s campus only.
    }
notice-audience =
    { $subject ->
        [part] This part opens only to a certain group of readers.
       *[work] This work opens only to a certain group of readers.
    }
notice-preview = This is a preview for staff. The public may get less, or nothing.
notice-on-demand =
    { $subject ->
        [part] The archive opens this part on request.
       *[work] The archive opens this work on request.
    }
notice-contact = Contact: { $contact }
notice-parts = Parts are closed: { $counts }.
notice-pages =
    { $count ->
        [one] { $count } page
       *[other] { $count } pages
    }
notice-files =
    { $count ->
        [one] { $count } file
       *[other] { $count } files
    }

## What a reader can do about it

advice-granted-until = Your link opens it until { $date }.
advice-open = Anyone may open this work.
advice-earlier-crawls = Files from earlier crawls are not shown.
advice-find-newest = Search for the title to find the newest version.
advice-ask = Ask us, and we will send you a personal link. If you had one, it has expired.
advice-on-campus = You are on campus.
advice-off-campus = You are not on campus. Visit the reading room, or connect to the archive’s network.
advice-member = You are signed in as a member, which counts as being on campus.
advice-members-sign-in = You are not on campus. Members can sign in from anywhere.
advice-in-audience = You belong to the group “{ $name }”.
advice-outside-audience = It is for the group “{ $name }”.
advice-view-only = You may look at this here, but for reasons of copyright you may not download it.
advice-share =
    { $count ->
        [one] For reasons of copyright you may save one page a day as a PDF, in the reader, and no other files.
       *[other] For reasons of copyright you may save { $number } pages a day as a PDF, in the reader, and no other files.
    }
advice-share-left =
    { $count ->
        [one] Today you have one page left.
       *[other] Today you have { $number } pages left.
    }
advice-free-pages = There is no limit on the pages that are open to everyone: { $pages }.
advice-come-back = Please come back then.
advice-newest-crawl-only = Only the files of the newest crawl of this work are open.

## Fields of a description

field-access = Access
field-collection = Collection
field-year = Year
field-language = Language
field-archived-as = Archived as
field-people = People
field-person = Person
field-other-titles = Other titles
field-part-of = Part of
field-date = Date
field-publisher = Publisher
field-place = Place
field-edition = Edition
field-numbering = Numbering
field-series = Series
field-map = Map data
field-places = Places shown
field-contents = Contents
field-notes = Notes
field-genre = Genre
field-extent = Extent
field-subjects = Subjects
field-shelfmark = Shelfmark
field-rights-holders = Rights holders
field-licence = Licence
field-provided-by = Provided by
field-identifiers = Identifiers
field-elsewhere = Elsewhere
field-creator = Creator
field-contributor = Contributor
field-rights-holder = Rights holder
field-identifier = Identifier

## Kinds of representation

kind-crawl = Crawl
kind-screenshot = Screenshots
kind-screencast = Screencast
kind-source = Source code
kind-images = Images
kind-text = Text and PDF
kind-audio = Audio
kind-video = Video
kind-files = Other files

## The list of works

browse-work-count =
    { $count ->
        [one] { $number } work
       *[other] { $number } works
    }
browse-volume-count =
    { $count ->
        [one] { $number } volume
       *[other] { $number } volumes
    }
browse-year-count =
    { $count ->
        [one] { $number } annual volume
       *[other] { $number } annual volumes
    }
browse-issue-count =
    { $count ->
        [one] { $number } issue
       *[other] { $number } issues
    }
browse-article-count =
    { $count ->
        [one] { $number } article
       *[other] { $number } articles
    }
browse-edition = edition { $name }
browse-number = No. { $name }
browse-page-of = Page { $page } of { $pages }
browse-heading = Works in the archive
browse-hint = Title, person, word
browse-filters = Filters and order
browse-filters-in-force = Filters in force
browse-remove-filter = Remove the filter
browse-nothing = Nothing matches. Try fewer words, or just the beginning of a word.
browse-only-in-text = No title or description has these words, but the full text does.
browse-help = Help with searching
browse-result-pages = Result pages
browse-previous = Previous
browse-next = Next
browse-search-in = Search in
browse-in-descriptions = titles and descriptions
browse-in-text = the full text
browse-search-descriptions = Search titles and descriptions instead
browse-found-in-text = Found in the text of { $counts }
browse-nothing-in-text = No page has all of these words. Try fewer, or end a word of three letters or more with * to find all that begin so. Words in quotes are sought as a phrase.
browse-no-word-for-text = A search in the full text needs a word to find there. A field or a word with a minus can only narrow it.
browse-on-page = Page { $page }
browse-pages-with-hits = Hits on { $number } pages
browse-pages-at-least = Hits on { $number } or more pages
browse-indexing = The full text is still being indexed: { $percent } % of the works can be searched so far.
browse-cut-short = The search in the text took too long, so some works may be missing. Try rarer words.
browse-taken-as-words = This query was not understood, so it was searched as plain words. OR must stand between two words, and the fields are title:, person: and shelfmark:.
browse-from-year = From the year
browse-until-year = To the year
browse-apply-years = Apply
browse-sort = Order
sort-default = Best match
sort-title = Title
sort-year = Year
sort-newest = Newest in the archive
browse-works-of = Works of { $subject }
browse-all-parts =
    { $count ->
        [one] List its one part
       *[other] List all { $number } parts
    }
browse-no-collections = This archive has no collections.
browse-all-collections = All collections
browse-feed = Feed
feed-title = New and newly opened works
feed-opened = Newly opened

## A work's page

landing-file-count =
    { $count ->
        [one] { $number } file
       *[other] { $number } files
    }
landing-needs = needs { $needs }
landing-software = Software
landing-hardware = Hardware
landing-unreadable = Its files cannot be read just now.
landing-read = Open in the reader
landing-first-page = First page of the work
landing-title-card = Title card
landing-parts = Parts
landing-mixed-access = Its parts are not all equally open. Each shows its own rule.
landing-search-parts = Search in all parts
landing-list-parts = List all parts: { $counts }
landing-neighbours = Neighbouring parts
landing-previous-part = Before
landing-next-part = After
calendar-heading = Calendar
# These two are parted at their spaces.
calendar-months = January February March April May June July August September October November December
calendar-weekdays = Mo Tu We Th Fr Sa Su
landing-details = Details
landing-cite = Cite this work
landing-citation-files = For reference managers
landing-records = Records
landing-holdings = What the archive holds
landing-replay-file = Replay
landing-environment = Known to work on
landing-folders = Folders
landing-open-site = Open the archived site
landing-outside-player = Outside player
landing-replay-site = Replay the site
landing-live-web = Live web
landing-catalogue = Catalogue
landing-archived-copy = Archived copy
landing-by-author = In the author’s words
landing-about = About the work
landing-abstract = Abstract
landing-more = More …
landing-history = History in the archive
history-undated = Undated
history-other = Other treatment
history-times = { $number } times
history-success = successful
history-warning = with warnings
history-failure = failed
event-accession = Taken into the holdings
event-capture = Captured
event-compression = Packed
event-creation = Created
event-decompression = Unpacked
event-deletion = Files removed
event-derivation = Copies derived
event-dissemination = Handed out
event-filename-change = Files renamed
event-fixity-check = Checksums verified
event-format-identification = Formats identified
event-ingestion = Ingested
event-message-digest-calculation = Checksums calculated
event-metadata-extraction = Metadata extracted
event-metadata-modification = Metadata edited
event-migration = Converted to another format
event-modification = Modified
event-normalization = Converted for preservation
event-quarantine = Held in quarantine
event-replication = Replicated
event-transcription = Text recognised or transcribed
event-transfer = Transferred
event-validation = Validated
event-virus-check = Checked for viruses

## Citations

cite-page = p. { $page }
cite-scan = Scan { $page }
cite-volume = Vol. { $name }
cite-editors =
    { $count ->
        [one] { $name } (ed.)
       *[other] { $name } (eds.)
    }
cite-edited-by = Edited by { $name }

## The reader

reader-page-in-title = page
reader-previous-page = Previous page
reader-page = Page
reader-scan-of = Scan { $page } of { $pages }
reader-of = of { $pages }
reader-unknown-label = No page is printed as “{ $page }”. To go to a scan by its position, put the number in square brackets.
reader-next-page = Next page
reader-zoom-out = Zoom out
reader-zoom-in = Zoom in
reader-fit = Fit
reader-rotate = Rotate
reader-full-screen = Full screen
reader-elsewhere = This page lies on another server. Open it there.
reader-scan-missing = The scan of this page is missing from the archive, so the title card stands in its place.
reader-loading = Loading the page
reader-image-failed = The image could not be loaded.
reader-retry = Try again
reader-large-image = Large image
reader-cite-and-save = Cite and save
reader-save-image = Save the image of this page
reader-save-text = Save the text of all open pages
reader-pages = Pages
reader-facing-pages = Two pages
reader-single-page = One page
reader-show-text = Show text
reader-hide-text = Hide text
reader-text = Text
reader-no-text = There is no text for this page.
reader-text-closed = The text of this page is closed.
reader-pdf-of-pages = Download scans
pdf-cover = Cover
pdf-scope = In this file
pdf-pages-included = Scans { $pages } of the work.
pdf-pages-closed = Left out, because they are not open to you: scans { $pages }.
pdf-pages-only-viewed = Left out, because they may only be viewed: scans { $pages }.
pdf-pages-elsewhere = Left out, because they lie on another server: scans { $pages }.
reader-search = In this work
reader-hit-count =
    { $count ->
        [0] No page has these words
        [one] Hits on { $number } page
       *[other] Hits on { $number } pages
    }

## The bar above an archived site

replay-frame = The archived site
replay-not-captured = Not archived
replay-date-count = { $number } dates
replay-dates = Archived on
replay-cite = Link to this page
replay-about = This is an archived copy, and it loads nothing from today’s web. Frames and images come from the nearest date that has them. Java applets, Shockwave and whatever ran on the server, such as guest books and searches, do not run.
replay-go-on-from-work = If a link or signing in has opened this work for you, go on from the page about the work. A new tab does not get your access by itself.
replay-emulate = Open in { $name }
replay-actual-size = Actual size
replay-plugin = This page has a Java applet or Shockwave, which browsers no longer run.
replay-plugin-or-flash = This page has Flash, Shockwave or a Java applet, which browsers no longer run.
captures-heading = Archived pages
captures-no-page = There is no web page to start from. This list has all the files that can be opened.
captures-words = Words in the address or title
captures-show = Kind
captures-only-pages = Web pages
captures-all-files = All files
captures-crawl = Crawl
captures-all-crawls = All crawls
captures-since = Compare with
captures-no-comparison = No comparison
captures-apply = Show
captures-all-sites = All sites
captures-differences = Only what differs between the two crawls is listed.
captures-page-count =
    { $count ->
        [one] { $number } page
       *[other] { $number } pages
    }
captures-address-count =
    { $count ->
        [one] { $number } address
       *[other] { $number } addresses
    }
captures-earlier-dates =
    { $count ->
        [one] { $number } earlier date
       *[other] { $number } earlier dates
    }
captures-added = New
captures-removed = Gone
captures-changed = Changed
captures-unknown = Cannot be compared
captures-status = Status
captures-as-json = This list as JSON

## Error pages

error-image-enlarges = A size larger than the region needs ^ before it.
error-image-size = The size must be max, w,h, w, or ,h, !w,h or pct:n.
error-image-too-large = The size is above maxWidth, maxHeight or maxArea in info.json.
error-image-region = The region must be full, square, x,y,w,h or pct:x,y,w,h, and touch the image.
error-image-rotation = The rotation must be 0, 90, 180 or 270.
error-image-quality = The quality must be default, color, gray or bitonal.
error-image-format = The format must be jpg or png.
error-body = The request’s body is damaged.
error-no-identifier = Give an identifier, as in /resolve?id=123456789.
error-page-range = Give the pages as numbers, such as 3-7 or 1,4-6.
error-unavailable = Not available just now
error-refused = This request cannot be answered
error-kicker = Error
error-to-description = About this work
error-to-all-works = All works
error-not-found = Nothing found here
error-not-found-detail = There is no published work or page at this address. Check the link, or search for the title.
error-gone = This work has been withdrawn
error-gone-detail = It was published here, but the archive no longer shows it. The archive can tell you more.
error-closed = You cannot open this
error-no-copy = You cannot save this
error-only-post = This address takes only a form, by POST.
error-sign-in = Signing in did not work. Please tell the archive, whose log names the cause.
error-next = After signing in, the link would lead away from this site.
error-form = The form did not come from this site, or is out of date. Load its page again.
error-not-signed-in = To change or preview a work, sign in at the desk. The command “metsgate desk” prints a link that does so.
error-not-staff = You are signed in, but in none of the groups of login.staff.
error-desk-link = This link has been used, or has expired. “metsgate desk” prints a new one.
error-desk-host = Signing in works only at the desk’s own address, which is server.admin_url. A proxy must pass on the Host header.
error-method = Use GET or HEAD.
error-too-large = A request may have 16 kB at most.
error-too-slow = The request took too long to arrive.
error-too-many = You have many requests or downloads under way. Try again in a moment.
error-starting = The archive is being read. Try again in a moment.
error-unreadable = This work’s files are being changed, or cannot be read. Try again later.
error-source-silent = The storage that holds this work does not answer. Try again later.
error-offline = This file lies in long-term storage, from which the archive must restore it first. Please ask the archive for it.
error-short-of-memory = The image is too large for the memory that this server has free.
error-damaged = This file is damaged
error-damaged-detail = It does not match its checksum, and is held back until the archive has restored it.
error-cache = The server’s cache is full or cannot be written. Nothing is lost. Try again later.
error-catalogue = The catalogue cannot be reached. Try again in a moment.
error-busy = The server is busy. Try again in a moment.
error-not-captured = This page was not archived
error-not-captured-detail = The crawl does not have it. It may have lain on another site, or been made by a program on the server, which does not run here.
error-to-screencast = Watch the screencast
error-indexing = The archived site is being prepared
error-indexing-detail = This is needed only once. The page reloads by itself.
error-not-replayed = This cannot be replayed
error-endless-redirect = As it was archived, this address only redirects in a circle.
error-inflates = The archived file unpacks to far more than its size, and is held back.
error-only-open-works = This archive replays only works that are open to everyone. You can download the crawl from the work’s page.
error-emulator-only-open = This emulator may show only what is open to everyone.
error-proxy-credentials = The credentials for this proxy are missing or have expired. They last an hour. Open the emulator again from the work’s page.
error-tunnel = This proxy makes no secure connections. Ask for the same address with http in place of https.
error-no-url = That is no web address. Give one such as http://www.example.org/.
error-timestamp = A timestamp has 1 to 14 digits, such as 1998 or 19980412.
error-no-such-crawl = The work has no crawl at that time. Its list of archived pages names the crawls that it has.
error-service-worker = An archived site cannot register a service worker.
error-datetime = Accept-Datetime must be a date such as Thu, 31 May 2007 20:35:00 GMT.
error-internal = Something went wrong
error-internal-detail = The fault has been logged.

## Images that stand in for a page

card-closed = Closed page
card-no-image = No image
card-undecodable = The image file cannot be displayed.

## Languages of works

iso639-ara = Arabic
iso639-bul = Bulgarian
iso639-cat = Catalan
iso639-chi = Chinese
iso639-cze = Czech
iso639-dan = Danish
iso639-dut = Dutch
iso639-eng = English
iso639-epo = Esperanto
iso639-est = Estonian
iso639-fin = Finnish
iso639-fre = French
iso639-ger = German
iso639-gle = Irish
iso639-gmh = Middle High German
iso639-grc = Ancient Greek
iso639-gre = Greek
iso639-heb = Hebrew
iso639-hin = Hindi
iso639-hrv = Croatian
iso639-hun = Hungarian
iso639-ice = Icelandic
iso639-ita = Italian
iso639-jpn = Japanese
iso639-kor = Korean
iso639-lat = Latin
iso639-lav = Latvian
iso639-lit = Lithuanian
iso639-mlt = Maltese
iso639-mul = Several languages
iso639-nds = Low German
iso639-nor = Norwegian
iso639-per = Persian
iso639-pol = Polish
iso639-por = Portuguese
iso639-rum = Romanian
iso639-rus = Russian
iso639-slo = Slovak
iso639-slv = Slovenian
iso639-spa = Spanish
iso639-srp = Serbian
iso639-swe = Swedish
iso639-tur = Turkish
iso639-ukr = Ukrainian
iso639-yid = Yiddish
iso639-zxx = No language

## Roles of people, by MARC relator code

relator-aut = author
relator-cre = creator
relator-ctb = contributor
relator-anm = animator
relator-art = artist
relator-asn = associated name
relator-cmp = composer
relator-com = compiler
relator-cph = copyright holder
relator-ctg = cartographer
relator-cur = curator
relator-dgg = degree granting institution
relator-drt = director
relator-dsr = designer
relator-dte = dedicatee
relator-edt = editor
relator-egr = engraver
relator-fmo = former owner
relator-fnd = funder
relator-his = host institution
relator-ill = illustrator
relator-isb = issuing body
relator-ive = interviewee
relator-ivr = interviewer
relator-mus = musician
relator-nrt = narrator
relator-oth = other
relator-own = owner
relator-pbl = publisher
relator-pht = photographer
relator-prf = performer
relator-prg = programmer
relator-pro = producer
relator-prt = printer
relator-rcp = addressee
relator-scr = scribe
relator-sds = sound designer
relator-spk = speaker
relator-spn = sponsor
relator-ths = thesis advisor
relator-trl = translator

## Sections that have no title, by their type

divtype-act = Act
divtype-additional = Supplement
divtype-address = Address
divtype-album = Album
divtype-annotation = Annotation
divtype-article = Article
divtype-atlas = Atlas
divtype-bachelor_thesis = Bachelor's thesis
divtype-binding = Binding
divtype-bookplate = Bookplate
divtype-cartulary = Cartulary
divtype-chapter = Chapter
divtype-collation = Collation
divtype-colophon = Colophon
divtype-contained_work = Contained work
divtype-contents = Table of contents
divtype-corrigenda = Corrigenda
divtype-cover = Cover
divtype-cover_back = Back cover
divtype-cover_front = Front cover
divtype-day = Day
divtype-dedication = Dedication
divtype-diploma_thesis = Diploma thesis
divtype-doctoral_thesis = Doctoral thesis
divtype-document = Document
divtype-dossier = Dossier
divtype-edge = Edge
divtype-endsheet = Endsheet
divtype-engraved_titlepage = Engraved title page
divtype-entry = Entry
divtype-ephemera = Ephemera
divtype-fascicle = Fascicle
divtype-file = File
divtype-folder = Folder
divtype-fragment = Fragment
divtype-ground_plan = Ground plan
divtype-habilitation_thesis = Habilitation thesis
divtype-illustration = Illustration
divtype-image = Image
divtype-imprint = Imprint
divtype-index = Index
divtype-initial_decoration = Decorated initial
divtype-inventory = Inventory
divtype-issue = Issue
divtype-judgement = Judgement
divtype-land_register = Land register
divtype-leaflet = Leaflet
divtype-lecture = Lecture
divtype-letter = Letter
divtype-magister_thesis = Magister thesis
divtype-manuscript = Manuscript
divtype-map = Map
divtype-master_thesis = Master's thesis
divtype-monograph = Monograph
divtype-month = Month
divtype-multivolume_work = Multi-volume work
divtype-musical_notation = Musical notation
divtype-newspaper = Newspaper
divtype-note = Note
divtype-official_notification = Official notification
divtype-ornament = Ornament
divtype-paper = Paper
divtype-paste_down = Pastedown
divtype-periodical = Periodical
divtype-photograph = Photograph
divtype-plan = Plan
divtype-poster = Poster
divtype-preface = Preface
divtype-preprint = Preprint
divtype-printed_archives = Printed archives
divtype-printers_mark = Printer's mark
divtype-privileges = Privileges
divtype-proceeding = Proceedings
divtype-provenance = Provenance
divtype-register = Register
divtype-report = Report
divtype-research_paper = Research paper
divtype-scheme = Scheme
divtype-seal = Seal
divtype-section = Section
divtype-spine = Spine
divtype-stamp = Stamp
divtype-study = Study
divtype-subinventory = Subinventory
divtype-table = Table
divtype-text = Text
divtype-title_page = Title page
divtype-verse = Verse
divtype-volume = Volume
divtype-year = Year

## Why a work has its state, for staff. The commands print the English words too.

verdict-lost-block = A part of it was blocked, and cannot be found any more.
verdict-by-collection = It has no statement, so that of its collection applies.
verdict-by-decision = Its rule was set by the archive.
verdict-beside-decision = A statement applies beside the rule that the archive has set.
verdict-by-default = It has no statement, so access.missing applies.
verdict-older-files = Files from before { $date }, and undated ones, are closed.
verdict-hidden = access.restricted_metadata hides it from everyone else.
verdict-whole-down = Its whole { $name } was taken down with a block.
verdict-down = It was taken down with a block.
verdict-blocked = It is Blocked.
verdict-rule-blocked = Its rule is Blocked.
verdict-unclear = An access statement is empty or not understood.
verdict-no-end = A rights statement closes it with no end.

## The desk

desk-overview = Overview
desk-works = Works
desk-work = Work
desk-findings = Findings
desk-usage = Usage
desk-public-site = Public site
desk-metrics = Metrics
desk-find = ID, title, package or reason
desk-csv = Download as CSV
desk-none = None.
desk-until = until
desk-state = State
desk-all = All
desk-apply-filters = Apply filters
desk-state-open = open
desk-state-restricted = restricted
desk-state-withheld = withheld
desk-state-failed = failed
desk-state-absent = not in the archive
desk-code = Code
desk-level = Level
desk-level-error = error
desk-level-warning = warning
desk-level-note = note
desk-finding-count =
    { $count ->
        [one] { $number } finding
       *[other] { $number } findings
    }
desk-package-count =
    { $count ->
        [one] { $number } package
       *[other] { $number } packages
    }
desk-in-packages =
    { $count ->
        [one] in { $number } package
       *[other] in { $number } packages
    }
desk-attention = Needs attention
desk-all-well = Nothing needs attention.
desk-concern-failed =
    { $count ->
        [one] One package cannot be read
       *[other] { $number } packages cannot be read
    }
desk-concern-outdated =
    { $count ->
        [one] One decision is outdated
       *[other] { $number } decisions are outdated
    }
desk-concern-unclear =
    { $count ->
        [one] One package has a statement that is not understood
       *[other] { $number } packages have a statement that is not understood
    }
desk-concern-walls =
    { $count ->
        [one] One wall falls within 90 days
       *[other] { $number } walls fall within 90 days
    }
desk-concern-ddb =
    { $count ->
        [one] The DDB would refuse one work
       *[other] The DDB would refuse { $number } works
    }
desk-packages = Packages
desk-last-sync = The last sync ended on
desk-no-sync = The first sync has not ended yet.
desk-task-sync = Sync: { $name }
desk-task-crawls = Indexing the crawls in { $name }
desk-task-text = Indexing the full text
desk-later-walls = Walls that fall later
desk-in-force = Blocks and links in force
desk-grant = Personal link
desk-journal = Journal
desk-no-orders = Nothing has been blocked, granted or set.
desk-harvests = Recent harvests
desk-no-harvests = There has been none since this server started.
desk-order-block = Block
desk-order-unblock = End of a block
desk-order-grant = Personal link { $number } until { $date }
desk-order-preview = Preview link { $number }, which opens all of the work until { $date }
desk-order-revoke = Cancelling of links
desk-order-set = Decision:
desk-order-unset = Return to the package’s word:
desk-order-change = Change of state
desk-gone = No package in the archive has this ID now.
desk-unreadable = A package with this ID cannot be read. Until it is mended or removed, no page or file of the work is served, also not in a preview.
desk-whole-work = the entire work
desk-copying-all = everything may be saved
desk-copying-view = only viewing
desk-copying-share = { $percent } % of the pages a day
desk-option-pages = Pages
desk-option-file = File
desk-option-grant = Number
desk-rule = Rule
desk-copying = Copying
desk-title = Title
desk-alias = Further name or old link
desk-oai-identifier = OAI identifier
desk-closed = Closed to the public
desk-portal-takes = takes the record
desk-portal-refuses = does not take the record
desk-statements = What the package says about access
desk-no-statement = The gateway has found no statement in it.
desk-history = History
desk-decisions = Decisions and links in force
desk-undo = Undo
desk-revoke = Cancel
desk-change = Change
desk-sign-in-to-change = Sign in to change or preview it
desk-form-preview = Preview the work
desk-form-access = Set who may open and copy it
desk-form-description = Correct its description
desk-form-grant = Give a reader a personal link
desk-form-revoke = Cancel all links
desk-form-block = Take the work down
desk-form-unblock = Lift the block of the work
desk-form-block-part = Take a part down
desk-form-unblock-part = Lift the block of a part
desk-preview-hint = You get a link that opens all of the work, whatever its rule is. Nothing changes for the public.
desk-access-hint = The rule may be Free, Domain, Recent, on Demand, Blocked, an audience, or a wall as in “Moving Wall 31.12.2030”. Copying may be all, view, or a share such as 10%. An empty field changes nothing.
desk-description-hint = What you enter takes the place of what the package says. An empty field changes nothing.
desk-days = Days
desk-pages = Pages, counted as in the reader
desk-file = File, by its path in the package
desk-url = Archived pages whose URL begins so
desk-reason = Reason, for the journal
desk-review = Show what this changes
desk-sheet = Many decisions at once
desk-sheet-hint = Paste rows from a spreadsheet. The first names the columns: id, and any of rule, copying, title, licence, language, alias, oai-identifier and reason.
desk-sheet-rows = Rows
desk-proposed = What this will change
desk-not-yet = Nothing has been changed yet.
desk-has-moved = Nothing was done just now. Either you have made this change already, or something else has changed since you looked. This is what it would do now.
desk-no-effect = All is so already.
desk-sums = These are only the first. In all: { $counts }.
desk-now = Now
desk-afterwards = Afterwards
desk-confirm = Make this change
desk-cancel = Leave it as it is
desk-made = The change is made
desk-link-once = Whoever has this link may use it. It cannot be shown again.
desk-refused = Nothing was changed
desk-line = Line
desk-empty-form = The form is empty. Go back, and fill in at least one field.
desk-bad-form = The form does not fit this work. Load its page again.
desk-back = Back
desk-views = Views
desk-downloads = Downloads
desk-replays = Replays
desk-robots = Robots
desk-month = Month
desk-last-months = The last twelve months
desk-chart = Views, downloads and replays in each month. The table below has the same figures.
desk-as-table = The same as a table
desk-usage-method = One reader’s repeats within 30 minutes count once. Staff and previews do not count, and robots count apart.
desk-usage-off = Nothing is being counted, because usage.enabled is false.
desk-no-usage = Nothing has been counted yet.
desk-top-works = The most used works
desk-top-collections = The most used collections
desk-no-collection = In no collection
