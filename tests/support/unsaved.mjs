// A flash variable whose save is always pending, since each write puts it off. `dsc set` saves at once.
import { eventually } from './dsc.mjs';

export const restless = (declarations = '') => `${declarations} flint32 Count int32 countAtBoot
  thread main(const) countAtBoot = Count do Count += 1 threadsleep 20 loop endthread`;

// Gives a count that is higher than any that earlier commands have saved.
export async function unsavedCount(board) {
  const saved = await board.get('Count');
  return eventually(() => board.get('Count').then((count) => count > saved && count));
}
