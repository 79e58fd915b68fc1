package prose

// LacksVersion2 goes with whatever comes of a campaign's config that has no version.
const LacksVersion2 = "Without campaign.version 2, audits ignore the reports, the list assumes normal errors, and no log is kept."
