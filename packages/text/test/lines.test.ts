import { lines, Multi } from 'mutiny-ts';
import type { LinesOptions } from 'mutiny-ts';
import { Probe } from '../../groups/test/support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../../groups/test/support/multi-recorder.js';

type Chunk = Uint8Array | string;

const utf8 = (text: string) => Buffer.from(text);
const le = (text: string) => Buffer.from(text, 'utf16le');
const be = (text: string) => le(text).swap16();
const raw = (text: string) => Buffer.from(text, 'latin1');
const read = (chunks: Chunk[], options?: LinesOptions) => Multi.createFrom().iterable(chunks).plug(lines(options));
const failure = (message: RegExp) => failed(expect.objectContaining({ message: expect.stringMatching(message) }));
const invalid = (line: number) => failure(new RegExp(`line ${line} has bytes that are not valid .* encoding option`));

/** Every way to cut a short input. A longer one is cut at every one or two places, and at all of them. */
function* splits(input: Chunk): Generator<Chunk[]> {
  const cut = (places: number[]) => [0, ...places].map((start, i) => input.slice(start, places[i]));
  const places = Array.from({ length: input.length }, (_, i) => i).slice(1);
  if (places.length <= 8) {
    for (let mask = 0; mask < 2 ** places.length; mask++) yield cut(places.filter((_, i) => mask & (1 << i)));
  }
  for (let i = 0; i <= input.length; i++) for (let j = i; j <= input.length; j++) yield cut([i, j]);
  yield cut(places);
}

function expectUnderEverySplit(input: Chunk, expected: unknown[], options?: LinesOptions): void {
  for (const chunks of splits(input)) {
    expect(record(read(chunks, options)).signals).toEqual(expected);
    expect(recordOneByOne(read(chunks, options)).signals).toEqual(expected);
  }
}

describe('lines(), however the input is cut,', () => {
  const text = 'é€\r\n😀\n\u0a0d';
  const textLines = ['é€', '😀', '\u0a0d'];
  const western = { encoding: 'windows-1252' };

  it.each<[string, Chunk, string[], LinesOptions?]>([
    ['no input', utf8(''), []],
    ['LF, CRLF and CR', utf8('a\nb\r\nc\rd\n'), ['a', 'b', 'c', 'd']],
    ['empty lines', utf8('\n\r\r\n\n\r'), ['', '', '', '', '']],
    ['UTF-8 with no final break', utf8(text), textLines],
    ['UTF-8 with a mark', utf8(`\uFEFF${text}`), textLines],
    ['a mark alone', utf8('\uFEFF'), []],
    ['a later U+FEFF as text', utf8('a\n\uFEFFb\n'), ['a', '\uFEFFb']],
    ['a real U+FFFD', utf8('\uFFFD\n\uFFFD\n'), ['\uFFFD', '\uFFFD']],
    ['UTF-16LE by its mark', le(`\uFEFF${text}`), textLines],
    ['UTF-16BE by its mark', be(`\uFEFF${text}`), textLines],
    ['UTF-16 by its name', le(text), textLines, { encoding: 'utf16le' }],
    ['a mark before the option', utf8('\uFEFFé'), ['é'], western],
    ['windows-1252', raw('\x80\n\x93\xe9\x94\n\x9f'), ['€', '“é”', 'Ÿ'], western],
    ['windows-1252 that starts like a mark', raw('\xef\xbb\x80'), ['ï»€'], western],
    ['windows-1252 that is half a mark', raw('\xff'), ['ÿ'], western],
    ['Shift_JIS', raw('\x93\xfa\r\n\x95\x5c\n\xb1'), ['日', '表', 'ｱ'], { encoding: 'shift_jis' }],
    ['a NUL that ends a later line', utf8('name,note\n7,padded\0\n8,whole\n'), ['name,note', '7,padded\0', '8,whole']],
    ['a NUL that ends the first line', utf8('12\0\n345\n6'), ['12\0', '345', '6']],
    ['a NUL that ends the only line', utf8('padded\0\n'), ['padded\0']],
    ['a NUL that starts the first line', utf8('\0ab\nc'), ['\0ab', 'c']],
    ['a NUL that starts the second line', utf8('12\n\x0034\n56\n'), ['12', '\x0034', '56']],
    ['a NUL that starts the last line', utf8('12\n\x0034\n'), ['12', '\x0034']],
    ['padding with NULs', utf8('a\0\0\0\0\0\nb\0\0\0\0\0\n'), ['a\0\0\0\0\0', 'b\0\0\0\0\0']],
    ['what could be UTF-16, as the UTF-8 that it is said to be', utf8('a\0b\0'), ['a\0b\0'], { encoding: 'utf-8' }],
    ['EUC-KR', raw('\xc7\xd1\n\xb1\xdb'), ['한', '글'], { encoding: 'euc-kr' }],
    ['all of GBK', raw('\xa2\xe3\n\x81\x30\x81\x30'), ['€', '\x80'], { encoding: 'gbk' }],
    ['the controls of Shift_JIS', raw('\x1a\x1c\x7f'), ['\x1a\x1c\x7f'], { encoding: 'shift_jis' }],
    ['the controls of IBM866', raw('\x1a\x1c\x7f'), ['\x1a\x1c\x7f'], { encoding: 'ibm866' }],
    ['KOI8-U', raw('\xae\xbe'), ['ўЎ'], { encoding: 'koi8-u' }],
    ['strings', `\uFEFF${text}`, textLines],
    ['lines of exactly maxLength', utf8('éé\r\nab'), ['éé', 'ab'], { maxLength: 2 }],
  ])('reads %s', (...[, input, expected, options]) => expectUnderEverySplit(input, [...expected, COMPLETED], options));

  it.each<[string, Chunk, unknown[], LinesOptions?]>([
    ['a bad byte in the first line', raw('\xe9a\nb'), [invalid(1)]],
    ['a bad byte in a later line', raw('a\r\nb\rc\xffd\ne\n'), ['a', 'b', invalid(3)]],
    ['a character cut by a break', raw('a\n\xe2\x82\nb\n'), ['a', invalid(2)]],
    ['a character cut by the end', raw('a\nb\n\xe2\x82'), ['a', 'b', invalid(3)]],
    ['half a mark', raw('\xef\xbb'), [invalid(1)]],
    ['a lone surrogate', le('\uFEFFa\n\ud83d\nb\n'), ['a', invalid(2)]],
    ['half a UTF-16 unit', le('\uFEFFa\nb').subarray(0, -1), ['a', invalid(2)]],
    ['bad Shift_JIS', raw('a\n\x93\nb\n'), ['a', invalid(2)], { encoding: 'shift_jis' }],
    ['UTF-16LE with no mark', le('ab\nc'), [failure(/line 1 looks like UTF-16.* encoding option/)]],
    ['UTF-16BE with no mark', be('ab\nc'), [failure(/line 1 looks like UTF-16.* encoding option/)]],
    ['Cyrillic UTF-16 with no mark', le('да'), [failure(/line 1 looks like UTF-16/)]],
    ['short UTF-16LE lines with no mark', le('a\r\nb'), [failure(/line 1 looks like UTF-16/)]],
    ['Chinese UTF-16BE with no mark', be('你好\n你好\n'), [failure(/line 1 looks like UTF-16/)]],
    ['one line of Chinese UTF-16BE', be('你好\n'), [failure(/line 1 looks like UTF-16/)]],
    ['Chinese UTF-16LE with no mark', le('你好\n你好\n'), ['`O}Y', failure(/line 2 looks like UTF-16/)]],
    ['one line of Chinese UTF-16LE', le('你好\n'), ['`O}Y', failure(/line 2 looks like UTF-16/)]],
    ['unassigned EUC-JP', raw('a\n\x81\n'), ['a', invalid(2)], { encoding: 'euc-jp' }],
    ['unassigned Thai', raw('a\n\xdb\n'), ['a', invalid(2)], { encoding: 'windows-874' }],
    ['a long line', utf8('a\nbcd\ne'), ['a', failure(/line 2 is longer than 2 .*maxLength/)], { maxLength: 2 }],
  ])('names the line of %s', (...[, input, expected, options]) => expectUnderEverySplit(input, expected, options));
});

describe('lines()', () => {
  it('asks for a chunk only when it owes a line, and passes a cancel on', () => {
    const source = new Probe<string>();
    const recorder = record(source.multi.plug(lines()), 0);
    expect(source.requested).toBe(0);
    recorder.request(1);
    source.emit('a', '\nb\nc');
    expect([recorder.signals, source.requested]).toEqual([['a'], 2]);
    expect([recorder.request(1).signals, source.requested]).toEqual([['a', 'b'], 2]);
    recorder.cancel();
    expect(source.cancellations).toBe(1);
  });

  it('gives the finished lines before a failure of the source, and discards the unfinished one', () => {
    const source = new Probe<string>();
    const recorder = record(source.multi.plug(lines()), 1);
    source.emit('a\nb\nc').fail('broken');
    expect(recorder.request(1).signals).toEqual(['a', 'b', failed('broken')]);
  });

  it('fails and cancels as soon as an unfinished line passes 16 Mi characters', () => {
    const source = new Probe<Chunk>();
    const recorder = record(source.multi.plug(lines()));
    source.emit(Buffer.alloc(2 ** 24, 'a'));
    expect(recorder.signals).toEqual([]);
    source.emit('a');
    expect([recorder.signals, source.cancellations]).toEqual([[failure(/line 1 is longer than 16777216/)], 1]);
  });

  it('reads a chunk of more lines than any buffer holds', () => {
    const all = read([Buffer.alloc(2 ** 21 + 2, 'a\n')]);
    expect(recordOneByOne(all).signals.length).toBe(2 ** 20 + 2);
  });

  it.each([
    ['euc-kr', '\x8c\x63', '똠'],
    ['big5', '\x87\x40', '䏰'],
  ])('reads an extension of %s right, or refuses it', (encoding, bytes, character) => {
    const { signals } = record(read([raw(`a\n${bytes}\n`)], { encoding }));
    expect(signals).toEqual(signals.length === 3 ? ['a', character, COMPLETED] : ['a', invalid(2)]);
  });

  it('gives a line that waited for the next before a failure of the source', () => {
    const source = new Probe<Chunk>();
    const recorder = record(source.multi.plug(lines()));
    source.emit(utf8('12\0\n')).fail('broken');
    expect(recorder.signals).toEqual(['12\0', failed('broken')]);
  });

  it('starts afresh for each subscriber', () => {
    const multi = read([le('\uFEFFa\nb')]);
    record(multi, 1).cancel();
    expect(record(multi).signals).toEqual(['a', 'b', COMPLETED]);
  });

  it('fails at a chunk that is neither bytes nor text', () => {
    expect(record(read(['a\n', 1 as never])).signals).toEqual(['a', failure(/a Uint8Array or a string/)]);
  });

  it.each<[unknown, RegExp]>([
    [{ encoding: 'klingon' }, /encoding/],
    [{ encoding: 8 }, /encoding/],
    [{ maxLength: 0 }, /maxLength/],
    [{ maxlength: 1 }, /maxlength/],
    ['utf-8', /options/],
  ])('refuses the options %j', (options, message) => expect(() => lines(options as never)).toThrow(message));

  it('says so when it is plugged in without being called', () => {
    expect(() => read([]).plug(lines as never)).toThrow('plug(lines())');
  });
});
