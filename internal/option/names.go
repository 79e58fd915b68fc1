package option

// How a file is read. A field that several structs have goes without a struct's name.
var (
	Where       = Option{"File.Where", "--where", list}
	FillDown    = Option{"File.FillDown", "--fill-down", list}
	Sheet       = Option{"Sheet", "--sheet", text}
	Encoding    = Option{"Encoding", "--encoding", word}
	Decimal     = Option{"Decimal", "--decimal", word}
	DateOrder   = Option{"File.DateOrder", "--date-order", word}
	Scale       = Option{"File.Scale", "--scale", wordOrText}
	From        = Option{"File.From", "--from", text}
	To          = Option{"File.To", "--to", text}
	Skip        = Option{"File.Skip", "--skip", list}
	Missing     = Option{"File.Missing", "--missing", list}
	Frequency   = Option{"File.Frequency", "--frequency", word}
	FiscalStart = Option{"File.FiscalStart", "--fiscal-start", word}
	AddUp       = Option{"File.AddUp", "--add-up", text}
	ValuesIn    = Option{"File.ValuesIn", "--values-in", text}
)

// Which columns hold what.
var (
	Time       = Option{"Time", "--time", columns}
	Value      = Option{"SeriesColumns.Value", "--value", text}
	Total      = Option{"SeriesColumns.Total", "--total", text}
	Reported   = Option{"HistoryColumns.Reported", "--reported", text}
	Reference  = Option{"HistoryColumns.Reference", "--reference", text}
	N          = Option{"HistoryColumns.N", "--n", wordOrText}
	ReferenceN = Option{"HistoryColumns.ReferenceN", "--reference-n", wordOrText}
	By         = Option{"the column of ReadHistoryBy or ReadSeriesBy", "--by", text}
)

// How a record is judged.
var (
	Rule              = Option{"AuditOptions.Rule", "--rule", ruleName}
	Param             = Option{"parameter", "--param", word}
	Epsilon           = Option{"Epsilon", "--epsilon", number}
	Horizon           = Option{"Horizon", "--horizon", number}
	DesignEffect      = Option{"DesignEffect", "--design-effect", number}
	ExtraSD           = Option{"ExtraSD", "--extra-sd", number}
	LastingSD         = Option{"LastingSD", "--lasting-sd", number}
	Target            = Option{"Target", "--target", number}
	Audited           = Option{"HistoryColumns.Audited", "--audited", text}
	Better            = Option{"Better", "--better", constantOfEnv}
	IndependentErrors = Option{"PanelOptions.IndependentErrors", "--independent-errors", word}
	FDR               = Option{"PanelOptions.FDR", "--fdr", number}
	Panel             = Option{"AuditPanel", "audit --by", word}
)

// How a series is fitted.
var (
	Truth = Option{"Fitted.Config's truth", "--truth", constant}
	JSON  = Option{"json.Marshal", "--json", word}
)

// How the next audits are drawn.
var (
	Start       = Option{"NextOptions.Start", "--start", word}
	Period      = Option{"NextOptions.Period", "--period", word}
	PublicValue = Option{"NextOptions.PublicValue", "--public-value", text}
	SealOnly    = Option{"NextOptions.SealOnly", "--seal", word}
	NewKey      = Option{"NewKey", "--new-key", word}
	Verify      = Option{"Verify", "--verify", word}
)
