// One replica of a service, in a process of its own. It calls as often as it may, and tells its parent of each start.
import { once } from 'node:events';
import { connect } from './clients.js';
import { startLoad } from './load.js';

const { from, port, clockError, limit } = JSON.parse(process.argv[2]);
const rightTime = Date.now;
Date.now = () => rightTime() + clockError;
process.on('disconnect', () => process.exit());

const { client } = await connect(from, port);
process.send!('ready');
await once(process, 'message');
startLoad(
  { client, ...limit },
  (start) => process.send!(start),
  (failure) => {
    throw failure;
  },
);
