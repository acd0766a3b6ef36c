import { settings } from './settings.js';
import { describe } from './values/describe.js';

/** Writes one event of one subscription. `payload` is empty for events that carry nothing. */
export type Log = (event: string, ...payload: [] | [unknown]) => void;

/** Gives each subscription a log of its own, numbered from 0 so that concurrent ones can be told apart. */
export function numberedLogs(name: string): () => Log {
  let subscriptions = 0;
  return () => {
    const identifier = `${name}.${subscriptions++}`;
    return (event, ...payload) => {
      const value = payload.length > 0 ? payload[0] : null;
      if (!settings.logger) console.log(`[--> ${identifier} | ${event}(${payload.map(describe).join()})`);
      else if (event === 'onFailure') settings.logger(identifier, event, null, value);
      else settings.logger(identifier, event, value, null);
    };
  };
}
