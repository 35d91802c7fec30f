import { type DeviceReport, type LinkSettings, measurementsOf } from '../device.ts';
import { hasCode } from '../device-error.ts';
import type { DeviceHub } from '../device-hub.ts';
import type { MeterProfile } from '../profile.ts';
import { METER_PROFILES } from '../profiles.ts';

export interface ProfileMatch {
  profile: MeterProfile;
  /** Whether the device names itself. Otherwise its values only make sense. */
  isCertain: boolean;
  /** Null where the poll failed, as it may at night. */
  report: DeviceReport | null;
}

/** A device may ignore or garble a read that is meant for another kind. A lost link or a busy bus ends the scan. */
function unlessWrongProfile(error: unknown): null {
  if (hasCode(error, 'unreachable', 'bus_busy', 'bad_settings', 'closed')) throw error;
  return null;
}

/** The profiles that fit a unit, the likeliest first: one that it names, else the one that explains most values. */
export async function identifyUnit(
  hub: DeviceHub,
  link: LinkSettings,
  onTry: (profile: string) => void,
): Promise<ProfileMatch[]> {
  const matches: ProfileMatch[] = [];
  for (const profile of METER_PROFILES) {
    onTry(profile.name);
    const settings = { ...link, profile: profile.name };
    const match = (await hub.identify(settings).catch(unlessWrongProfile))?.match ?? 'no';
    if (match === 'no') continue;
    const report = await hub.meter(settings).poll().catch(unlessWrongProfile);
    if (match === 'certain') return [{ profile, isCertain: true, report }];
    matches.push({ profile, isCertain: false, report });
  }
  // A companion reads only a part of its unit, so it is no rival of the profile that reads the rest.
  const explained = ({ profile, report }: ProfileMatch): number =>
    report && !profile.companionOf ? measurementsOf(report).filter(Boolean).length : 0;
  return matches.sort((a, b) => explained(b) - explained(a));
}
