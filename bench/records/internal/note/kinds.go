package note

import "github.com/auditgame/auditgame/bench/internal/prose"

// Kind is what a note says, apart from its firms, periods and numbers.
type Kind struct {
	// Name is stored with a panel, and so never changes.
	Name   string
	Weight Weight
	// words are filled in by [Note.Words]. Those of a kind that reaches a page name no option and no cause.
	words string
}

// Weight says where a note must be seen.
type Weight int

// The weights.
const (
	Remark Weight = iota // for the analyst alone
	Answer               // a result beside the verdict; in its own place on a page
	Limit                // what the verdict assumes and nothing here can check; on every page
	Doubt                // casts doubt on the verdict; beside it on every page
	Grave                // the data cannot tell honest error from misreporting; before the verdict
)

// Kinds has every kind by its name.
var Kinds = map[string]*Kind{}

func kind(weight Weight, name, words string) *Kind {
	Kinds[name] = &Kind{name, weight, words}
	return Kinds[name]
}

// Texts that came without their values. A warning may cast doubt, so it counts as one.
var (
	PlainDoubt   = kind(Grave, "plain_doubt", "")
	PlainWarning = kind(Doubt, "plain_warning", "")
	Withheld     = kind(Doubt, "withheld", "The analysis has warnings that this page leaves out, as they may name others.")
	Outdated     = kind(Doubt, "outdated", "This list was drawn up by an earlier release. Judged again, these records give another.")
	PlainRemark  = kind(Remark, "plain_remark", "")
)

// On reading a file, and on one firm's rows.
var (
	Reading      = kind(Remark, "reading", "$cause")
	SetAside     = kind(Remark, "set_aside", "Set aside: $cause.")
	Blank        = kind(Remark, "blank", "Left out for want of a reported value: $periods.")
	TakenAsExact = kind(Remark, "taken_as_exact", "The reference has no sample size, and is taken as exact, in: $periods.")
	SizeGuessed  = kind(Remark, "size_guessed", "The firm's smallest n stands in for a missing one: $periods.")
	Capped       = kind(Remark, "capped", "Above 100%, and taken as 100%: $periods.")
	NoValue      = kind(Remark, "no_value", "Left out for want of a value: $periods.")
	Uneven       = kind(Remark, "uneven", "There are gaps or uneven steps in time: $periods. "+
		"Each counts as one round, which can distort sigma.")
)

// On one firm that is judged alone.
var (
	Impossible = kind(Remark, "impossible", "A report above 100% cannot be right, and is flagged under any rule: $periods.")
	Spoilt     = kind(Remark, "spoilt", "An audited row that cannot be read is flagged under any rule: $periods.")
	Unreported = kind(Remark, "unreported", "Not reported, and so not judged: $periods.")
	OtherWay   = kind(Doubt, "other_way", "The reports are clearly $below the references.")
	TinyBand   = kind(Doubt, "tiny_band", "The band all but vanishes in $narrow of $audits audits: with n up to $n, "+
		"sampling error is below $error, so mere rounding or a small restatement is flagged.")
	NoBand    = kind(Doubt, "no_band", "The band vanishes at a report of 0 or 1 ($periods), so any gap is flagged.")
	EmptyTest = kind(Doubt, "empty_test",
		"The rule could flag no report at all (check its parameters, such as the looks planned) in: $periods.")
	Scatter = kind(Doubt, "scatter", "The gaps scatter ${ratio roughly} times as widely as these assumptions allow. "+
		"Either the firm misreports in some periods only, or honest reports err more than is assumed and the "+
		"flags cannot be trusted.")
	OneByOne = kind(Remark, "one_by_one", "This rule tests each audit on its own: $cause")
)

const cannotSeparate = "The data cannot separate the extra deviation from the $firms' own biases: "

// On the honest error of a panel.
var (
	SharedGap = kind(Grave, "shared_gap", "$sharing of the $judged $firms share the sign of their gap, and its size is "+
		"typically ${median gap} (half lie from ${low rate} to ${high gap}). The data cannot tell whether they all "+
		"misreport, or the references count something else.")
	FewRepeats = kind(Grave, "few_repeats",
		cannotSeparate+"there are too few second and later audits ($repeats), so the intervals are wide.")
	NoRepeats = kind(Grave, "no_repeats", cannotSeparate+"too few $firms have two audits. It was estimated from the "+
		"differences between $firms, so the list is too short if many misreport.")
	FewWitnesses = kind(Grave, "few_witnesses", "The data cannot tell a lasting honest error from a bias: that takes "+
		"$needed $firms whose gap does not flatter them, and there are $witnesses.")
	ErrorTooSmall = kind(Doubt, "error_too_small", "Within $firms the gaps scatter ${ratio tenths} times as widely as "+
		"these assumptions allow, so more honest $firms may be listed than the false-discovery rate says.")
	Clustered = kind(Doubt, "clustered", "The gaps of $firms with small samples scatter more widely than the "+
		"assumptions allow, so too many of them may be listed.")
	Wild = kind(Doubt, "wild", "Left out of the extra deviation, since their gaps scatter over $factor times as "+
		"widely as the typical $firm's: $names.")
)

// On a panel's list.
var (
	OtherWayFirms = kind(Doubt, "other_way_firms", "Reports are clearly $below the references, and so not listed, in $names.")
	NotCleared    = kind(Doubt, "not_cleared", "Not cleared, as they would be listed if no honest error lasted: $names.")
	SharedCause   = kind(Doubt, "shared_cause", "Over a quarter of the $firms are listed. Look for a cause that they "+
		"share, such as references that count something else.")
	LowReport = kind(Doubt, "low_report", "Listed despite one report that is far less flattering than its others, and "+
		"that makes its gap look smaller: $names, in $periods.")
	DespiteScatter = kind(Doubt, "despite_scatter", "Listed, though the interval does not rule out an honest $firm: $names. "+
		"A gap far beyond the others widens an interval, but the test lets no larger gap weaken the evidence.")
	DespiteLater = kind(Doubt, "despite_later", "Listed, though the interval does not rule out an honest $firm: $names. "+
		"The interval is for the mean of all audits, but a few large gaps can list $a_firm, and later audits do not undo that.")
	Stale       = kind(Doubt, "stale", "Listed, but not audited in the last third of the periods: $names.")
	Mending     = kind(Doubt, "mending", "Listed, but with a recent gap of under half the size: $names.")
	Worsening   = kind(Doubt, "worsening", "Not listed, but their recent audits alone show a clear gap: $names.")
	TooNarrow   = kind(Doubt, "too_narrow", "The gaps scatter more than is assumed, so the interval may be too narrow: $names.")
	FlagsPileUp = kind(Remark, "flags_pile_up", "The flags come from a rule that tests each audit on its own: $cause "+
		"Go by the list, which allows for the numbers of audits and of firms.")
)

// On the firms of a panel that were not judged, or not on all their rows.
var (
	Unjudged   = kind(Remark, "unjudged", "Not judged: $names.")
	Unaudited  = kind(Remark, "unaudited", "Not judged, as no report was audited: $names.")
	Uncounted  = kind(Remark, "uncounted", "The rule could not count the flags of: $names.")
	Above100   = kind(Doubt, "above_100", "Reported above 100% in some period: $names.")
	SpoiltRows = kind(Doubt, "spoilt_rows", "Flagged for an audited row that cannot be read: $names.")
	RowsAside  = kind(Doubt, "rows_aside", "Judged on their other rows, as some were set aside: $names.")
	Gaps       = kind(Doubt, "report_missing", "Judged on the rest, as a report is missing: $names.")
	SizesTaken = kind(Doubt, "sizes_guessed", "The $firm's smallest sample stands in for one whose size is missing: $names.")
)

// On one firm of a panel, for its row of the table.
var (
	OwnUnjudged  = kind(Remark, "own_unjudged", "Not judged: $cause.")
	OwnUncounted = kind(Remark, "own_uncounted", "Flags were not counted: $cause.")
	OwnSpoilt    = kind(Remark, "own_spoilt", "Audited rows that cannot be read, each a flag: $count.")
	OwnAbove100  = kind(Remark, "own_above_100", "Above 100%: $periods.")
	OwnAbsent    = kind(Remark, "own_absent", "Not reported: $periods.")
	OwnFlagged   = kind(Remark, "own_flagged", "Flagged: $periods.")
	OwnWild      = kind(Remark, "own_wild", "Its gaps scatter wildly, so its interval rests on them alone; check its rows.")
	OwnScatter   = kind(Remark, "own_scatter", "Its gaps scatter more than is assumed, so its interval may be too narrow.")
	OwnLowReport = kind(Remark, "own_low_report", "Far less flattering than its other reports; check it: $periods.")
	OwnWidening  = kind(Remark, "own_widening", "Its scatter widens the panel's error, so it is listed on that of the others.")
	OwnVoid      = kind(Remark, "own_void", "Its finding was declared void: $periods.")
	OwnStale     = kind(Remark, "own_stale", "Listed on old audits: the last was in $periods.")
	OwnMending   = kind(Remark, "own_mending", "Its recent gap is under half of the gap that lists it.")
	OwnWorsening = kind(Remark, "own_worsening", "Its recent audits alone show a clear gap.")
)

// On records under a config.
var (
	NoRoster     = kind(Doubt, "no_roster", "The campaign has no roster, so nothing shows if $a_firm is left out of the file.")
	Strangers    = kind(Doubt, "strangers", "Passed over, as not on the roster: $names.")
	Strays       = kind(Doubt, "strays", "Passed over, as outside the campaign or a second row in one period: $rows.")
	JudgedShort  = kind(Doubt, "judged_short", "Judged without some rows: $names.")
	Undersampled = kind(Doubt, "undersampled",
		"Audited on fewer cases than the plan says, so a larger gap can pass: $names.")
	SizeCapped  = kind(Limit, "size_capped", "No report is weighed as more than $most cases, though some rest on more: $names.")
	Version1    = kind(Limit, "version_1", prose.LacksVersion2)
	NoLog       = kind(Doubt, "no_log", "The campaign has no log, so nothing shows how audits were chosen, and each counts for less.")
	Restated    = kind(Doubt, "restated", "Changed after it was sealed, and judged as it was sealed: $rows.")
	KnownBefore = kind(Doubt, "known_before", "The auditor had a finding before the draw that chose the audit, so it counts for less: $rows.")
	ByVoiding   = kind(Doubt, "by_voiding", "Not listed, though they would be if the void findings were left out: $names.")
	Voided      = kind(Doubt, "voided", "Left out, as the auditor has declared the finding void: $rows.")
	Scaled      = kind(Doubt, "scaled", "Allowed more honest error than the others, and so harder to list: $names.")
	LargerError = kind(Doubt, "larger_error", "The audits contradict the stated honest error: reports are off by about ${more gap} more. "+
		"The list allows for that, and so has only $firms with very large gaps.")
	ChosenHigh   = kind(Limit, "chosen_high", "Audits for cause go to flattering reports, so the mean gap of $a_firm tends to flatter it too much. The list allows for that.")
	NoneAtRandom = kind(Doubt, "none_at_random", "All audits were chosen on the reports, so they may not show if honest error is larger than stated.")
	OnOneAudit   = kind(Doubt, "on_one_audit", "Listed on one audit, which is enough only if honest errors are normal: $names.")
	Heirs        = kind(Doubt, "heirs", "Not listed for what they took over, but audited more often, as successors of a listed $firm: $names.")
	NotChecked   = kind(Limit, "not_checked",
		"Not checked here: that audits followed the plan, and that truth and honest error are as the plan says.")
)

// On what a campaign can show.
var (
	Learning = kind(Grave, "learning", "The first $learning periods only measure honest error, so no $firm can be listed yet. Until then, that error is a guess.")
	Learnt   = kind(Limit, "learnt", "Honest error was measured in the first $learning periods, whose audits list nobody: "+
		"a deviation of ${extra gap} in each report, and of ${lasting gap} that lasts.")
	LearntHigh = kind(Doubt, "learnt_high", "The first periods show far more honest error than was guessed, so the list needs larger gaps. "+
		"A few $firms can bring that about, by reports that do not flatter them.")
	LearntFromVoid    = kind(Doubt, "learnt_from_void", "Honest error was measured before a finding of the first periods was declared void, so it may be too large.")
	LearntWithoutVoid = kind(Doubt, "learnt_without_void", "Honest error was measured without findings that the auditor declared void. With them it may be larger, and the list shorter.")
	NothingLearnt     = kind(Doubt, "nothing_learnt", "The first $learning periods had too few results to measure honest error, so it is only a guess.")
	Power             = kind(Answer, "power", "$power")
	PowerUnknown      = kind(Answer, "power_unknown", "How large a gap this campaign could list is not known.")
	Sector            = kind(Answer, "sector", "The mean gap of all $firms, audited or not, is estimated at ${mean gap} (95% interval ${low rate} to ${high gap}). "+
		"That can miss a few large gaps which no audit has met.")
	AuditedOnly = kind(Answer, "audited_only", "The mean gap of the audited $firms is ${mean gap} (95% interval ${low rate} to ${high gap}). "+
		"It says little of the others, as not every $firm had a known chance of an audit.")
	SectorOmits = kind(Answer, "sector_omits", "It leaves out $periods, where no random audit has a result.")
	SectorLacks = kind(Answer, "sector_lacks", "It takes the ${lacking audit} without a result to be like the others, and is wrong if those hide larger gaps.")
)

// On draws, and on their verification.
var (
	DrawnShort = kind(Remark, "drawn_short", "Drawn without some rows: $names.")
	LeftOut    = kind(Remark, "left_out", "Left out: $names.")
	Skipped    = kind(Remark, "skipped", "The file has nothing of $periods, but audits or reports of $cause.")
	Strayed    = kind(Remark, "strayed", "In $strayed of $records records the past audits are not those that the policy "+
		"would have chosen with this key. It goes on from the audits as they were.")
	Foreseeable = kind(Remark, "foreseeable",
		"The policy has drawn no randomness, so a firm that knows it can foresee these audits without the key.")
	Nameless = kind(Remark, "nameless",
		"This record has no firm's name, so any other without one gets the same draws from this key.")
	Coded = kind(Remark, "coded",
		"The digest covers the name and parameters of a part written in Go, but not its code; publish that too.")
	SeenAsQuiet = kind(Remark, "seen_as_quiet",
		"A period without a report counts as a round in which the policy sees nothing amiss: $names.")
	SeenAs100  = kind(Remark, "seen_as_100", "The policy takes a report above 100% as 100%: $names.")
	NoCalendar = kind(Remark, "no_calendar", "The periods keep to no calendar, so each row counts as one round: $names.")
	LongerStep = kind(Remark, "longer_step",
		"Each period between the rows counts as a round; for a longer step, set campaign.every: $names.")
	SeenAsExact = kind(Remark, "seen_as_exact",
		"A reference without reference_n is taken as exact; in a campaign it has the config's size: $names.")
	NoCampaign = kind(Remark, "no_campaign", "Without a campaign in the config, the digest covers no list of firms and "+
		"no calendar: a firm left out of the file goes unnoticed.")
	OtherEnd  = kind(Remark, "other_end", "Most decisions are for $periods, but these records end in another: $names.")
	OtherStep = kind(Remark, "other_step", "In most records the last round was $periods. These seem to keep another "+
		"calendar, and so count other rounds; if they have only skipped periods, add a row with no values for each: $names.")
	PastHorizon = kind(Remark, "past_horizon", "Checked only up to the horizon of $horizon periods: $names.")
	Amended     = kind(Remark, "amended", "The roster was amended from $periods on. Check that the digest before that, "+
		"$cause, was published too, and the amendment before that period.")
	NotDue       = kind(Remark, "not_due", "This is the latest draw again, as the reports of $periods are not in.")
	NoResultYet  = kind(Remark, "no_result_yet", "This is the draw of $periods again, as none of its audits has a result.")
	Ended        = kind(Remark, "ended", "The campaign's last period, $periods, is drawn.")
	NoReportsYet = kind(Remark, "no_reports_yet", "The reports of $periods were not in, so no audit went for cause.")
	NoReportYet  = kind(Remark, "no_report_yet", "No report was in at this draw, which counts as not complying: $names.")
	Unsealed     = kind(Remark, "unsealed", "Not sealed yet, and so still open to change: ${findings finding} and ${amendments amendment}.")
	Sealed       = kind(Remark, "sealed", "Nothing was drawn. The log has ${findings finding}.")
	AwaitsValue  = kind(Remark, "awaits_value", "$periods is not drawn yet. Publish the seal, and wait for the next value of $cause.")
	Awaited      = kind(Remark, "awaited", "No result of $periods has come in yet.")
	Unfinished   = kind(Remark, "unfinished", "The campaign is not complete, as these periods have no draw: $periods.")
	Amendments   = kind(Remark, "amendments", "Amended: $cause.")
	Seals        = kind(Remark, "seals", "Compare the seals with those that were published: $cause.")
	Unchecked    = kind(Doubt, "unchecked", "Cannot be checked: $names.")
	PublicValue  = kind(Remark, "public_value", "Check that $cause, written as that source gives it.")
)

// On a screening.
var (
	Unscreened    = kind(Remark, "unscreened", "Not screened: $names.")
	ScreenedShort = kind(Remark, "screened_short", "Screened without rows that cannot be read: $names.")
	FewFirms      = kind(Doubt, "few_firms", "With under $needed firms, a shock that hit all firms can pass for a sign.")
	NoSeasons     = kind(Doubt, "no_seasons", "The periods keep to no one calendar, so seasons are not allowed for.")
	ShortRecord   = kind(Doubt, "short_record", "With two years or less, a firm's own season can pass for a shrinking sample.")
	SteadyPanel   = kind(Doubt, "steady_panel",
		"Most reports move less than fresh samples would, as rolling figures do. Only a firm that is steadier still is listed.")
	HonestDip = kind(Doubt, "honest_dip",
		"An honest firm dips too if audits fall where its own figures are always poor, as at the end of a quarter.")
)
