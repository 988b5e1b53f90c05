"""The words of technicians, readers and EEG programs, as patterns over lower-case words.

Variants are named as in SCORE (Beniczky et al. 2017). The codes are SzCORE's and the Temple corpus's.
"""

from enum import StrEnum


class Topic(StrEnum):
    """The values are the JSON's."""

    DISCHARGE = "discharge"
    SEIZURE = "seizure"
    WICKET = "wicket"
    OTHER = "other"
    """An artifact, a normal variant or a wave of sleep."""
    EVENT = "event"
    """Something that the patient felt or did."""
    HYPERVENTILATION = "hyperventilation"
    PHOTIC = "photic"
    EYES_OPEN = "eyes open"
    EYES_CLOSED = "eyes closed"
    AWAKE = "awake"
    DROWSY = "drowsy"
    SLEEP = "sleep"
    MEDICATION = "medication"


WAVE_TOPICS = (Topic.DISCHARGE, Topic.SEIZURE, Topic.WICKET, Topic.OTHER)

_AND_WAVE = r"(?: (?:and |n |/ |, )?(?:slow )?waves?)"
_EYES = "eyes?|augen|yeux|ojos|ogen"
_OPEN = "open(?:s|ed|ing)?|auf|offen|geoffnet|ouverts|abiertos"
_CLOSED = "clos(?:e[sd]?|ing|ure)|shut|zu|geschlossen|fermes|cerrados|dicht"
_WHOSE = "(?:his |her |your )?"
_DRUGS = (
    r"\w+(?:azepam|azolam|barbital|acetam)|ativan|versed|valium|keppra|propofol|(?:fos)?phenytoin|dilantin|"
    r"valpro\w+|depakote|lacosamide|vimpat|ketamine|clobazam|melatonin|chloral|dexmedetomidine|precedex"
)

# At each place in a note, the first that fits counts. So a long name stands before the words within it.
MEDICINES = (
    rf"(?:anti ?)?(?:seizure|sz|epileptic) (?:med(?:s|ications?|icines?)?|drugs?)|{_DRUGS}|"
    r"med(?:s|ications?|icines?)|sedat(?:ion|ives?|ed)|bolus|\d+ ?mg"
)
ASIDES = (
    r"(?:inter|post|pre|peri) ictal(?:ly)?|(?:post|pre|last|previous|prior) (?:seizure|sz|event)s?|"
    r"(?:history|hx|h / o)(?: of)? (?:seizure|sz|spike)s?|"
    r"(?:seizure|sz|spike)s? (?:free|precautions?|pads?|history|protocol|threshold|process\w+|probability|"
    r"analysis|burden|count|density|review)|"
    r"(?:normal|abnormal|slow) background|background (?:slow\w*|normal|activity|attenuation)|"
    r"photo / hv|(?:hospital|patient) discharged?|discharged? (?:home|planning|summary|date)|"
    r"events? s? ?\d{2,}|(?:button|event) test|test(?:ing)?(?: of)?(?: the)?(?: event| push)? button|"
    r"event button test|sleep depriv\w+|absence of(?= (?!spike|seizure|sz|sharp|epilep|discharge|ied))"
)
"""They hold a term, and yet mark nothing."""
NOT_EPILEPTIC = (
    r"(?:psychogenic|functional|dissociative|pseudo|non ?epileptic)(?: non ?epileptic)? ?(?:seizure|event|"
    r"attack|spell)s?|pnes|nead"
)
BUTTONS = (
    r"(?:(?:seizure|sz|event|alarm|patient|pt|push) ?)?button(?: press(?:ed)?)?|(?:patient|pt) (?:event|"
    r"alarm|mark(?:er)?)s?"
)
CHILDHOOD_SPIKES = (
    r"benign (?:rolandic|focal|centro ?temporal|occipital|epileptiform discharges? of childhood)|bects"
)
VARIANTS = (
    r"(?:14|fourteen) (?:hz )?(?:and |/ |, |n )?(?:6|six)\b(?: ?(?:hz|"
    r"per second))?(?: positive)?(?: (?:spike|burst)s?)?|"
    r"(?:14|6) ?hz positive (?:spike|burst)s?|ctenoids?|"
    rf"(?<!\d )(?<!to )(?:6|six) ?hz (?:phantom )?spikes?{_AND_WAVE}|phantom(?: spikes?{_AND_WAVE}?)?|"
    r"positive occipital sharp(?: (?:transient|wave)s?)?(?: of sleep)?|posts|"
    r"sub ?clinical rhythmic(?: eeg| electro\w+| theta)? discharges?(?: (?:of|in) adults?)?|sreda|"
    r"small sharp(?: spikes?)?|sss|bets|bsss|benign (?:sporadic sleep spikes?|epileptiform (?:transient|"
    r"variant)s?(?: of sleep)?)|"
    r"rhythmic (?:mid ?)?temporal (?:theta|discharges?)(?: bursts?)?(?: of drowsiness)?|rmtd|rttb?d|"
    r"psychomotor variant|"
    r"needle(?: like)?(?: occipital)? spikes?(?: of (?:the )?blind(?:ness)?)?|slow fused transients?|"
    r"ciganek|midline (?:central )?theta|breach|mu|lambda|alpha variant|slow waves? of youth|"
    r"hypn[ao]\w+ (?:hypersynchrony|bursts?)|frontal arousal rhythm|k ?complex(?:es)?|(?:sleep )?spindles?|"
    r"saw ?tooth|vertex (?:sharp(?: (?:wave|transient))?|wave|transient)s?|v waves?|^vertex$|"
    r"(?:photic )?driving|photo ?myo\w+|benign|physiologic(?:al)?|normal(?=$| , |(?: sleep)? sharp| spike)|"
    r"sharp alpha|variants?|^other$|^background$|"
    r"rejected|"
    r"false(?: (?:positive|alarm|detection))?"
)
ARTIFACTS = (
    r"art[ie]facts?|art[ie]factual|artf|(?:lateral )?rectus|muscle|musc|emg|myogenic|e[ck]g|"
    r"(?:eye ?)?blink(?:s|ing)?|"
    r"eye movements?|eyem|chew(?:s|ing)?|shiv|elpp|pop(?:s|ping)?"
)
SEIZURE_CODES = r"^(?:sz (?:foc|gen|uo)\b.*|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|seiz)$"
VAGUE_SEIZURES = r"seizure like (?:activity|episode|event|movement|pattern)s?"
NO_SEIZURE_CODE = r"bckg"
SEIZURES = (
    r"seizures?|seiz|szs?|(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|ictal|ictus|absences?(?! of)|g?tcs|gtc|fbtcs?|"
    r"status epilepticus|ncse|(?:epileptic|infantile) spasms?"
)
VAGUE_DISCHARGES = r"sharp transients?|sharply contoured|sharpish|spiky|positive spikes?"
DISCHARGES = (
    rf"(?:poly ?)?spikes?{_AND_WAVE}?|(?:poly)?spikewaves?|sharps?{_AND_WAVE}?|sharpwaves?|spks?|ieds?|"
    r"epileptiform|discharges?|s and w|[ps]sw|g?p?swds?|gp?sw|spsw|(?:[lg]|bi)pds?|(?:bi)?pleds?|gpeds?|"
    r"hypsarrhythmia|paroxysmal fast|gpfa|photo ?paroxysmal|ppr"
)
TERMS = (
    (Topic.WICKET, r"wickets?"),
    (
        Topic.EVENT,
        r"events?|episodes?|spells?|auras?|jerk(?:s|ing|ed)?|staring|unresponsive|convuls(?:ion|ing)s?|pb",
    ),
    (Topic.HYPERVENTILATION, r"hyper ?vent\w*|hiperventil\w+|hvt?|hpn|over ?breathing|deep breathing|過呼吸"),
    (
        Topic.PHOTIC,
        r"photic|(?:ph|f)oto(?: ?e?stim\w*)?|ips|sli|ps(?= ?\d| on| off| start| end)|"
        r"flash(?:es)?|strobe|光刺激",
    ),
    (Topic.EYES_OPEN, rf"(?:{_EYES}) ?(?:are )?(?:{_OPEN})|(?:{_OPEN}) {_WHOSE}eyes|^eo$|\w*開眼"),
    (
        Topic.EYES_CLOSED,
        rf"(?:{_EYES}) ?(?:are )?(?:{_CLOSED})|(?:{_CLOSED}) {_WHOSE}eyes|^ec$|\w*閉眼",
    ),
    (Topic.AWAKE, r"(?:sleep )?stage w|awakes?|awakening|wak(?:es?|ing)|woke|arousal"),
    (Topic.DROWSY, r"(?:sleep )?stage (?:n? ?1|i)|n1|drows\w+|dozing"),
    (Topic.SLEEP, r"(?:sleep )?stage (?:n? ?[234]|ii|iii|r)|n[23]|n?rem|a?sleep(?:s|ing)?(?! stage)"),
)  # fmt: skip

DENIES = (
    r"(?:\b(?:no|not|non|never|neither|nor|without|absence of|free of|negative for|denies)"
    r"(?: (?:an?|any|clear|definite|obvious|further|more|other|true|real|evidence|signs?|of|eeg|clinical|"
    r"electrographic|associated|epileptic|interictal|focal|generali[sz]ed))*) $"
)
"""Just before a term."""
DENIED_AFTER = (
    r"^ (?:, )?(?:(?:was|were|is) )?(?:not (?:seen|observed|noted|present|confirmed|done|performed|"
    r"possible|obtained|"
    r"achieved|given)|none$|no$|absent|omitted|deferred|refused|declined|contraindicated|skipped|ruled out|"
    r"held)\b"
)
RETRACTS = r"\b(?:no[nt] ?epilepti\w+|psychogenic)\b"
NO_CORRELATE = (
    r"\b(?:no|without)(?: \w+)? (?:eeg|electrographic|ictal|scalp) (?:changes?|correlates?|correlation)\b"
)
DOUBTS = (
    r"\?|\b(?:possibl[ey]|poss|probabl[ey]|prob|questionable|query|maybe|unsure|uncertain|unclear|doubtful|"
    r"suspected|suspicious|equivocal|borderline|r / o|rule out)\b"
)
DETECTORS = (
    r"\b(?:persyst|encevis|secondread|detect(?:or|ion|ed)|auto|automatic(?= spike| seizure| mark|$)|^xl)\b"
)
OVERRULES_DETECTOR = r"\b(?:missed|not detected|confirmed|verified|by (?:the )?(?:tech\w*|nurse|reader))\b"
ENDS = r"\b(?:end(?:s|ed|e)?|offset|stop(?:s|ped)?|finish(?:ed)?|fin|completed?|(?:off|over|done)$)\b"
STARTS = r"\b(?:start(?:s|ed)?|begins?|began|onset|on$)\b"
AFTER = r"\b(?:post|after|nach)\b"
BEFORE = r"\b(?:pre|before|prior|explain\w*|instruct\w*)\b"

WHEN = r"\b(?:at|during|in|after|before|near|towards?)\b.*"
"""In 'spike at the end of HV', it is not the spike that ends."""
JOINS = r",|\b(?:and|then|but|at|in|on|over|after|before|during|with|followed by|obscur\w+|plus)\b"
"""Between two terms, these make two statements of them; without one, they are one name: 'muscle spike'."""
BESIDE = r"\b(?:with|during|in|after|before|followed by|obscured by|then|and|plus)\b"
"""What follows was there too, and does not say what the first is."""
EITHER = r"\b(?:or|vs|versus)\b|/"
RESEMBLES = r"\b(?:mimic\w*|resembl\w+|like|simulat\w+|imitat\w+)\b"
EXPLAINS = r"\b(?:due to|from|caused by|is|are|actually|likely|probabl[ey]|consistent with|c / w)\b"
