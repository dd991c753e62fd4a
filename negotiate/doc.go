// Package negotiate is the offer/answer state machine of RFC 3264. It turns an
// offer and a policy into an answer, and what was agreed into streams that hand
// out configured packetizers.
//
//	       Answer
//	       ┌────┐
//	       │    ▼        Offer
//	     ┌─┴────────┐ ─────────────▶ ┌───────────────┐
//	───▶ │  stable  │                │ offer pending │
//	     └──────────┘ ◀───────────── └───────────────┘
//	                 Accept, Rollback
//
// Every step is all or nothing: after an error the session is as it was. While
// an offer is pending, Offer and Answer fail with [ErrOfferPending].
//
// The package does no I/O and has no goroutines or clocks. A [Description] is
// immutable and safe to share. A [Session] is not safe for concurrent use.
package negotiate
