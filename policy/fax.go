package policy

// T38 is the parameters of fax over UDPTL. In a policy they are the most that
// this side can do; in a stream, what was agreed.
type T38 struct {
	Version         int // 0 to 4
	MaxBitRate      int // 2400 to 33600 bit/s
	RateManagement  RateManagement
	ErrorCorrection ErrorCorrection
	// MaxBuffer and MaxDatagram are the octets that a receiver can take: we in
	// a policy, and the peer in a stream. 0 means that it does not say.
	MaxBuffer, MaxDatagram int
}

// RateManagement is who checks the training of a fax call. The offer decides it.
type RateManagement string

// The values of T38FaxRateManagement.
const (
	TransferredTCF RateManagement = "transferredTCF"
	LocalTCF       RateManagement = "localTCF"
)

var rateManagementNames = []string{string(TransferredTCF), string(LocalTCF)}

// ErrorCorrection is how UDPTL repairs loss. Whoever has one has those before it too.
type ErrorCorrection uint8

// The values of T38FaxUdpEC.
const (
	T38NoEC ErrorCorrection = iota
	T38Redundancy
	T38FEC
)

var errorCorrectionNames = []string{"none", "redundancy", "fec"}

// String returns none, redundancy or fec.
func (e ErrorCorrection) String() string { return enumName(errorCorrectionNames, e) }

// DefaultT38 returns what nearly every gateway has: version 0 at 14400 bit/s, with redundancy.
func DefaultT38() T38 {
	return T38{MaxBitRate: 14400, RateManagement: TransferredTCF, ErrorCorrection: T38Redundancy, MaxBuffer: 1800, MaxDatagram: 400}
}

// Fax accepts T.38 over m=image udptl, and lets an offer switch to it. It is off by default.
func Fax(most T38) Option { return setting("t38", func(s *settings) { s.fax = &most }) }

// NoFax undoes [Fax].
func NoFax() Option { return setting("t38", func(s *settings) { s.fax = nil }) }

// Fax returns what this side can do in T.38, and false if that is off.
func (p *Policy) Fax() (T38, bool) {
	if p.fax == nil {
		return T38{}, false
	}
	return *p.fax, true
}
