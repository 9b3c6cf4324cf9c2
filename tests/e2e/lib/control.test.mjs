// The PID controller of control.dsi against one in BigInt, which cannot overflow.
import test from 'node:test';
import { LARGEST, assertAnswers, randomNumbers, roundedQuotient, saturated, times } from '../../support/calculate.mjs';

const GAIN_LIMIT = 30e6;
const OUTPUT_LIMIT = 1e9;
const INTEGRAL_UNIT = 60_000_000n;
const random = randomNumbers();

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function controller([proportional, integralGain, derivative], low, high) {
  let [integral, rest, last] = [clamp(0, low, high), 0n, undefined];
  return (setpoint, measured, ms) => {
    const error = BigInt(saturated(setpoint - measured));
    const change = BigInt(saturated((last ?? measured) - measured));
    const terms = saturated(saturated(roundedQuotient(proportional * error, 1000n)) + saturated(roundedQuotient(derivative * change * 60n, BigInt(ms))));
    // The whole part for each millisecond is taken out first, which decides which way a half goes.
    const eachMs = roundedQuotient(integralGain * error, INTEGRAL_UNIT);
    rest += integralGain * error * BigInt(ms);
    const step = eachMs * BigInt(ms) + roundedQuotient(rest - eachMs * BigInt(ms) * INTEGRAL_UNIT, INTEGRAL_UNIT);
    rest -= step * INTEGRAL_UNIT;
    integral = clamp(clamp(integral + Number(step), Math.min(integral, low - terms), Math.max(integral, high - terms)), low, high);
    last = measured;
    return clamp(terms + integral, low, high);
  };
}

test('the PID controller is exact for every size of gain, error and interval', async (t) => {
  const anyValue = () => random.pick([saturated(random.anySize()), random.between(-500, 500), LARGEST, -LARGEST]);
  const anyGain = () => clamp(random.anySize(), -GAIN_LIMIT, GAIN_LIMIT);
  const rows = times(150, (i) => {
    const settings = [...times(3, anyGain), random.pick([1000, OUTPUT_LIMIT])];
    const value = i % 2 ? anyValue : () => random.between(-500, 500);
    return times(20, (step) => [Number(step === 0), ...settings, value(), value(), random.positive()]);
  }).flat();
  const run = 'if a then PidSetGains(Pid, b, c, d)  PidSetLimits(Pid, 0 - e, e)  PidReset(Pid, 0) endif';
  let update;
  await assertAnswers(t, { libraries: ['math', 'control'], declare: 'int32 Pid[PidSize]', run, rows }, {
    'PidUpdate(Pid, f, g, h)': (isFirst, proportional, integral, derivative, limit, ...reading) => {
      if (isFirst) update = controller([proportional, integral, derivative].map(BigInt), -limit, limit);
      return update(...reading);
    },
  });
});
