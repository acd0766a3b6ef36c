/** The number of a Reactive Streams rule that a publisher can keep or break on one thread. */
export type PublisherRule =
  `1.${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}` | `3.${2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 12 | 13 | 17}`;

export const RULES: Readonly<Record<PublisherRule, string>> = {
  '1.1': 'no more items than were requested',
  '1.2': 'a stream that is shorter than the demand gives its items and ends',
  '1.3': 'one signal at a time',
  '1.4': 'a failure is signalled',
  '1.5': 'completion is signalled',
  '1.6': 'a subscription that has ended counts as cancelled',
  '1.7': 'no signal after the end',
  '1.8': 'a subscriber that has cancelled stops getting signals',
  '1.9': 'subscribe returns normally, and onSubscribe comes first',
  '3.2': 'request works from inside onSubscribe and onNext',
  '3.3': 'request and onNext do not recurse without a bound',
  '3.4': 'request returns promptly and normally',
  '3.5': 'cancel returns promptly and normally',
  '3.6': 'after a cancel, request does nothing',
  '3.7': 'after a cancel, cancel does nothing',
  '3.8': 'requests add up, and are served',
  '3.9': 'a request for 0 or less fails the stream',
  '3.12': 'cancel stops a publisher that has unbounded demand',
  '3.13': 'cancel lets go of the subscriber',
  '3.17': 'demand may be huge, and may add up to more',
};

export const RULE_NUMBERS = Object.keys(RULES) as PublisherRule[];
