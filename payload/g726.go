package payload

const g726Cite = "RFC 3551 §4.5.4"

// g726Codec serves G726 and AAL2-G726 with codewords of that many bits. The two
// bit orders are cut at the same places.
func g726Codec(bits int) Codec {
	return fixedCodec(func(Format) (fixedLayout, error) { return g726Layout(bits), nil })
}

// g726Layout has as its unit the fewest codewords that fill whole octets.
func g726Layout(bits int) fixedLayout {
	if 8%bits == 0 {
		return fixedLayout{octets: 1, ticks: 8 / bits, cite: g726Cite}
	}
	return fixedLayout{octets: bits, ticks: 8, cite: g726Cite}
}

// G726ToAAL2 repacks data in place from the bit order of G726, which fills each
// octet from its least significant bit, to that of AAL2-G726, which fills it from
// the most (RFC 3551 §4.5.4). A codeword has 2, 3, 4 or 5 bits for G726-16, -24,
// -32 or -40. Unless data is whole codewords, it fails and changes nothing.
func G726ToAAL2(data []byte, bits int) error {
	unit, err := g726Unit(data, bits)
	if err != nil {
		return err
	}
	for ; len(data) > 0; data = data[unit:] {
		var word uint64
		for i, octet := range data[:unit] {
			word |= uint64(octet) << (8 * i)
		}
		word = reverseCodewords(word, unit, bits)
		for i := range unit {
			data[unit-1-i] = byte(word >> (8 * i))
		}
	}
	return nil
}

// G726FromAAL2 is the inverse of [G726ToAAL2].
func G726FromAAL2(data []byte, bits int) error {
	unit, err := g726Unit(data, bits)
	if err != nil {
		return err
	}
	for ; len(data) > 0; data = data[unit:] {
		var word uint64
		for _, octet := range data[:unit] {
			word = word<<8 | uint64(octet)
		}
		word = reverseCodewords(word, unit, bits)
		for i := range unit {
			data[i] = byte(word >> (8 * i))
		}
	}
	return nil
}

// g726Unit returns the octets of a unit, if data is any number of whole ones.
func g726Unit(data []byte, bits int) (octets int, err error) {
	if bits < 2 || bits > 5 {
		return 0, refuse(ErrMalformed, g726Cite, "a G.726 codeword has 2 to 5 bits, not %d", bits)
	}
	layout := g726Layout(bits)
	if len(data) > 0 {
		_, err = layout.span(data)
	}
	return layout.octets, err
}

// reverseCodewords reverses the order of the codewords in the low octets of word.
func reverseCodewords(word uint64, octets, bits int) (reversed uint64) {
	for left := 8 * octets; left > 0; left -= bits {
		reversed = reversed<<bits | word&(1<<bits-1)
		word >>= bits
	}
	return reversed
}
