export type Decoder = Pick<TextDecoder, 'decode'>;

const OPTIONS = { fatal: true, ignoreBOM: true };

/**
 * Characters that these encodings do not have. Node gives them, and no error, for the bytes that its tables lack, such as
 * the syllables that Windows added to EUC-KR, and the Hong Kong part of Big5.
 */
const IMPOSSIBLE: Partial<Record<string, RegExp>> = {
  'euc-kr': /[\x80-\x9f\ue000-\uf8ff]/,
  'euc-jp': /[\x80-\x9f\ue000-\uf8ff]/,
  big5: /[\x80-\x9f\ue000-\uf8ff]/,
  'windows-874': /[\ue000-\uf8ff]/,
  'windows-1253': /\xaa/,
};

/** Bytes for which Node gives another character than the Encoding Standard, and the right characters, in order. */
const IBM_CONTROLS = { bytes: [0x1a, 0x1c, 0x7f], right: '\x1a\x1c\x7f' };
const MISREAD: Partial<Record<string, { bytes: number[]; right: string }>> = {
  shift_jis: IBM_CONTROLS,
  ibm866: IBM_CONTROLS,
  'koi8-u': { bytes: [0xae, 0xbe], right: 'ўЎ' },
  big5: { bytes: [0xf9, 0xfe], right: '\uffed' },
};

/** A strict `TextDecoder` that gives what the Encoding Standard says, or throws. Node's tables are ICU's, which differ. */
export function standardDecoder(encoding: string): Decoder {
  // The standard has one decoder for both. Node's own for GBK lacks the euro sign, among others.
  const decoder = new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding, OPTIONS);
  const impossible = IMPOSSIBLE[encoding];
  const correct = correctionFor(encoding);
  if (!impossible && !correct) return decoder;
  return {
    decode(bytes, options) {
      const text = decoder.decode(bytes, options);
      if (impossible?.test(text)) throw new TypeError(`The host cannot read these bytes as ${encoding}`);
      return correct ? correct(text) : text;
    },
  };
}

/** The host is asked, so that one that reads the bytes right is left alone. */
function correctionFor(encoding: string): ((text: string) => string) | undefined {
  const misread = MISREAD[encoding];
  if (!misread) return undefined;
  const given = new TextDecoder(encoding).decode(Uint8Array.from(misread.bytes));
  if (given === misread.right) return undefined;
  const wrong = new RegExp(`[${given}]`, 'g');
  return (text) => text.replace(wrong, (character) => misread.right[given.indexOf(character)]);
}
