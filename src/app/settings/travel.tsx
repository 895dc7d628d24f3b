import { useLab } from '../state/context.ts';
import { LIST } from '../ui/codecs.ts';
import { FaultNote, TextField } from '../ui/field.tsx';
import { List, Timing } from './list.tsx';
import { Section } from './section.tsx';

/** A step of travel costs far more than a step of contacts, and its epidemic is slower. */
const TRAVEL_START = { travel: { travellers: 20, contacts: 3 }, runs: 128, until: 150, time: undefined };

export function TravelSettings() {
  const { lab, set, fault } = useLab();
  const isOn = lab.travel !== undefined;
  return (
    <Section title="Travel" hint={isOn ? 'nodes are places' : 'off'} open={isOn}>
      <label class="check wide">
        <input
          type="checkbox"
          name="travel"
          checked={isOn}
          onChange={() => set(isOn ? { travel: undefined } : TRAVEL_START)}
        />
        Nodes are places with people
      </label>
      <FaultNote text={fault?.field === 'travel' ? fault.message : undefined} />
      {isOn && (
        <>
          <TextField label="Travellers a route" path="travel.travellers" placeholder="1" />
          <TextField label="Contacts a step" path="travel.contacts" placeholder="1" />
          <TextField
            label="Population"
            path="travel.population"
            clears={['travel.mobility']}
            placeholder="from traffic"
          />
          <TextField label="First cases" path="travel.initialCases" placeholder="10" />
          <p class="aside wide">Name a starting node to see arrival times against distance from it.</p>
          <List
            path="travel.restrictions"
            title={() => 'Restriction'}
            additions={{ Restriction: { factor: 0.1, from: 20 } }}
            fields={(path) => (
              <>
                <TextField label="Share that travels" path={`${path}.factor`} />
                <TextField label="Places" path={`${path}.places`} codec={LIST} placeholder="all" />
                <Timing path={path} />
              </>
            )}
          />
        </>
      )}
    </Section>
  );
}
