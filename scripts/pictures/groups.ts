import { Multi, Uni } from 'mutiny-ts';
import { svg, text } from './svg.js';

const WIDTH = 96;
const LINE = 16;

/** The prototypes name a group's classes, and the API report tells which of their methods are public. */
function methodsOf(group: object, report: string): string[] {
  const names = new Set<string>();
  for (let type = Object.getPrototypeOf(group); type !== Object.prototype; type = Object.getPrototypeOf(type)) {
    const declared = new RegExp(`class ${type.constructor.name}\\b[^]*?\\n}`).exec(report)?.[0] ?? '';
    for (const [, name] of declared.matchAll(/^ {4}(\w+)[<(]/gm)) if (name !== 'constructor') names.add(name);
  }
  return [...names].sort();
}

function wrap(words: string[]): string[] {
  const lines = [''];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length > WIDTH) lines.push('');
    lines[lines.length - 1] += `${word}  `;
  }
  return lines.map((line) => line.trim().replaceAll('  ', ' · '));
}

const uni = Uni.createFrom().nothing();
const multi = Multi.createFrom().nothing();
const GROUPS = {
  Uni: {
    'createFrom()': Uni.createFrom(),
    'onItem()': uni.onItem(),
    'onFailure()': uni.onFailure(),
    '… retry()': uni.onFailure().retry(),
    'onItemOrFailure()': uni.onItemOrFailure(),
    'onSubscription()': uni.onSubscription(),
    'onTermination()': uni.onTermination(),
    'onCancellation()': uni.onCancellation(),
    'ifNoItem().after()': uni.ifNoItem().after(1),
    'and()': uni.and(),
    'or()': uni.or(),
    'memoize()': uni.memoize(),
    'repeat()': uni.repeat(),
    'zip().unis()': Uni.zip().unis(uni, uni),
    'join()': Uni.join(),
    'convert()': uni.convert(),
    'await()': uni.await(),
    'subscribe()': uni.subscribe(),
  },
  Multi: {
    'createFrom()': Multi.createFrom(),
    'createBy()': Multi.createBy(),
    'onItem()': multi.onItem(),
    '… transformToUni()': multi.onItem().transformToUni(() => uni),
    'onFailure()': multi.onFailure(),
    'onCompletion()': multi.onCompletion(),
    'onOverflow()': multi.onOverflow(),
    'onSubscription()': multi.onSubscription(),
    'onTermination()': multi.onTermination(),
    'onCancellation()': multi.onCancellation(),
    'onRequest()': multi.onRequest(),
    'ifNoItem().after()': multi.ifNoItem().after(1),
    'select()': multi.select(),
    'skip()': multi.skip(),
    'group()': multi.group(),
    'collect()': multi.collect(),
    'paceDemand()': multi.paceDemand(),
    'pauseDemand()': multi.pauseDemand(),
    'broadcast()': multi.broadcast(),
    'convert()': multi.convert(),
    'subscribe()': multi.subscribe(),
  },
};

export function drawGroups(report: string): string {
  const parts: string[] = [];
  let y = 8;
  for (const [type, groups] of Object.entries(GROUPS)) {
    parts.push(text(10, y + 22, type, 'font-size="18" font-weight="bold"'));
    y += 32;
    for (const [name, group] of Object.entries(groups)) {
      const lines = wrap(methodsOf(group, report));
      parts.push(
        `<rect x="10" y="${y}" width="150" height="${lines.length * LINE + 6}" rx="4" fill="#cfe6ff"/>`,
        text(16, y + 15, name),
      );
      parts.push(...lines.map((line, i) => text(170, y + 15 + i * LINE, line)));
      y += lines.length * LINE + 10;
    }
  }
  return svg(980, y + 6, parts);
}
