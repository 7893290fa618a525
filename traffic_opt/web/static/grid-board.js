// Scores, checks and changes a grid, from the board that its planning job returned. It touches no page.
// An airing is {show, slot, fixed}, where show and slot are places in the board's lists.

export const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const two = (number) => String(number).padStart(2, "0");
export const clock = (minute) => `${two(Math.floor(minute / 60) % 24)}:${two(minute % 60)}`;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export class Board {
  constructor(data) {
    Object.assign(this, data);
    this.leadIns = new Map(data.lead_ins.map(([earlier, later, effect]) => [`${earlier} ${later}`, effect]));
    this.rules = data.rules.map((rule) => ({ ...rule, named: new Set(rule.shows), at: new Set(rule.slots) }));
    this.slotAt = new Map(data.slots.map((slot, at) => [`${slot.day} ${slot.minute}`, at]));
  }

  find(day, minute) { return this.slotAt.get(`${day} ${minute}`); }
  length(show) { return this.shows[show].minutes / this.slot_minutes; }
  end(airing) { return airing.slot + this.length(airing.show); }
  when(slot) { return `${DAYS[this.slots[slot].day]} ${clock(this.slots[slot].minute)}`; }
  name(airing) { return this.shows[airing.show].name; }

  // Whether so many slots from this one run on without a gap or a new day.
  runs(slot, length) {
    const { day, minute } = this.slots[slot];
    return this.find(day, minute + (length - 1) * this.slot_minutes) === slot + length - 1;
  }

  follows(earlier, later) {
    return this.end(earlier) === later.slot && this.runs(earlier.slot, this.length(earlier.show) + 1);
  }

  // Grids are kept in order of time.
  score(grid) {
    return sum(grid.map((airing, at) => {
      const earlier = grid[at - 1];
      const leadIn = earlier && this.follows(earlier, airing) && this.leadIns.get(`${earlier.show} ${airing.show}`);
      return this.shows[airing.show].values[airing.slot] + (leadIn || 0) * this.slots[airing.slot].scale;
    }));
  }

  within(grid, slot, length) {
    return grid.filter((airing) => airing.slot < slot + length && this.end(airing) > slot);
  }

  // The shortest two stretches that hold whole shows only, and so can trade places.
  tradeLength(grid, airing, slot) {
    const isWhole = (from, length) => this.runs(from, length)
      && this.within(grid, from, length).every((one) => one.slot >= from && this.end(one) <= from + length);
    for (let length = this.length(airing.show); length <= Math.abs(slot - airing.slot); length++) {
      if (isWhole(airing.slot, length) && isWhole(slot, length)) return length;
    }
    return 0;
  }

  // The grid with the airing at this slot, or null if it cannot go there. A fixed show never makes way.
  moved(grid, airing, slot) {
    const length = this.length(airing.show);
    if (slot === undefined || slot === airing.slot || !this.runs(slot, length)) return null;
    const shifts = new Map();
    const inTheWay = this.within(grid, slot, length).filter((one) => one !== airing);
    if (airing.slot !== undefined && inTheWay.length) {
      const traded = this.tradeLength(grid, airing, slot);
      const first = Math.min(slot, airing.slot);
      const stretch = Math.abs(slot - airing.slot) + length;
      const passed = this.within(grid, first, stretch);
      const canSlide = this.runs(first, stretch) && passed.every((one) => one.slot >= first && this.end(one) <= first + stretch);
      if (traded && (traded === length || !canSlide)) {
        for (const one of this.within(grid, airing.slot, traded)) shifts.set(one, slot - airing.slot);
        for (const one of this.within(grid, slot, traded)) shifts.set(one, airing.slot - slot);
      } else if (canSlide) {
        for (const one of passed) shifts.set(one, slot < airing.slot ? length : -length);
      }
    }
    shifts.delete(airing);
    const dropped = inTheWay.filter((one) => !shifts.has(one));
    if ([...shifts.keys(), ...dropped].some((one) => one.fixed)) return null;
    const others = grid.filter((one) => one !== airing && !dropped.includes(one));
    const shifted = others.map((one) => (shifts.has(one) ? { ...one, slot: one.slot + shifts.get(one) } : one));
    return [...shifted, { ...airing, slot }].sort((a, b) => a.slot - b.slot);
  }

  // The airings at this one's time on the other days of its strip, with itself. Alone, if it is in none.
  strip(grid, airing) {
    if (airing.slot === undefined) return [airing];
    const { day, minute } = this.slots[airing.slot];
    const rule = this.rules.find((one) => ["strip", "stripped"].includes(one.kind) && one.shows.includes(airing.show));
    if (!rule?.days.includes(day)) return [airing];
    const found = rule.days.map((other) => grid.find((one) => one.show === airing.show && one.slot === this.find(other, minute)));
    return found.every(Boolean) ? found : [airing];
  }

  movedTogether(grid, airings, minute) {
    return airings.reduce((sofar, one) => sofar && this.moved(sofar, one, this.find(this.slots[one.slot].day, minute)), grid);
  }

  keeps(grid, rule) {
    const named = grid.filter((airing) => rule.named.has(airing.show));
    const of = (show) => named.filter((airing) => airing.show === show);
    const startsThere = (airing) => rule.at.has(airing.slot);
    const isOnThen = (airing) => rule.slots.some((slot) => slot >= airing.slot && slot < this.end(airing));
    const isStripped = ({ show, slot }) => rule.days.includes(this.slots[slot].day)
      && rule.days.every((day) => named.some((one) => one.show === show && one.slot === this.find(day, this.slots[slot].minute)));
    switch (rule.kind) {
      case "airs": return rule.shows.every((show) => of(show).length);
      case "fixed": return rule.shows.every((show) => of(show).some(startsThere));
      case "limited": return named.every(startsThere);
      case "barred": return !named.some(isOnThen);
      case "reserved": return !grid.some((airing) => !rule.named.has(airing.show) && isOnThen(airing));
      case "stripped": return rule.shows.every((show) => of(show).filter((one) => !isStripped(one)).length <= rule.count);
      case "strips": return sum(named.filter(isStripped).map((one) => this.length(one.show))) >= rule.count * rule.days.length;
      case "steady": return this.today.filter(([show, slot]) => !grid.some((one) => one.show === show && one.slot === slot)).length <= rule.count;
      case "strip": return rule.shows.every((show) => !of(show).length || (of(show).length === rule.days.length
        && of(show).every((one, at) => one.slot === this.find(rule.days[at], this.slots[of(show)[0].slot].minute))));
      default: return this.keepsBlocks(named, rule);
    }
  }

  keepsBlocks(named, rule) {
    const size = rule.shows.length;
    return named.length % size === 0 && named.every((airing, at) => {
      const block = named.slice(at - (at % size), at);
      const isInPlace = rule.kind === "order" ? airing.show === rule.shows[at % size] : block.every((one) => one.show !== airing.show);
      return isInPlace && (!block.length || this.follows(block.at(-1), airing));
    });
  }

  broken(grid) { return this.rules.filter((rule) => !this.keeps(grid, rule)); }
  empty(grid) { return this.slots.length - sum(grid.map((airing) => this.length(airing.show))); }
}
