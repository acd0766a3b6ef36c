import { cleanUp } from '../../base/errors/report.js';
import { numberedLogs } from '../../base/log.js';
import { lazy, react } from '../node.js';
import type { UniNode } from '../node.js';
import { handling } from './on-failure.js';

export function logged<T>(upstream: UniNode<T>, name: string): UniNode<T> {
  const nextLog = numberedLogs(name);
  return lazy(() => {
    const log = nextLog();
    log('onSubscription');
    return react<T, T>(upstream, {
      onItem: (item) => log('onItem', item),
      onFailure: (failure) => handling(failure, () => log('onFailure', failure)),
      onCancel: () => void cleanUp(() => log('onCancellation')),
    });
  }, upstream);
}
