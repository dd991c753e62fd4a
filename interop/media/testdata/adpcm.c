/* adpcm dvi4|vdvi encode|decode IN OUT: runs spandsp's codec, 160 samples a block.
 * Samples are 16 bits in host order. Each block follows one octet with its length. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <spandsp/telephony.h>
#include <spandsp/ima_adpcm.h>

enum { SAMPLES = 160, MAX_BLOCK = 255 };

int main(int argc, char **argv)
{
	if (argc != 5)
		return 2;
	int variant = strcmp(argv[1], "vdvi") ? IMA_ADPCM_DVI4 : IMA_ADPCM_VDVI;
	ima_adpcm_state_t *codec = ima_adpcm_init(NULL, variant, 0);
	FILE *in = fopen(argv[3], "rb"), *out = fopen(argv[4], "wb");
	if (!codec || !in || !out)
		return 1;

	int16_t samples[4 * MAX_BLOCK]; /* the shortest VDVI code has 2 bits */
	uint8_t block[MAX_BLOCK];
	int size;
	if (!strcmp(argv[2], "encode")) {
		while (fread(samples, sizeof *samples, SAMPLES, in) == SAMPLES) {
			size = ima_adpcm_encode(codec, block, samples, SAMPLES);
			fputc(size, out);
			fwrite(block, 1, size, out);
		}
	} else {
		while ((size = fgetc(in)) > 0 && fread(block, size, 1, in) == 1)
			fwrite(samples, sizeof *samples, ima_adpcm_decode(codec, samples, block, size), out);
	}
	return fclose(out) != 0;
}
