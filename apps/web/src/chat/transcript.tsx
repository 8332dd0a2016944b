import { type MouseEvent, type ReactNode, type UIEvent, useEffect, useRef } from 'react';
import classes from './chat.module.css';

const NEAR_THE_END_PX = 40;

/** Keeps the end in view as an answer grows, until the reader scrolls up. */
export function Transcript(props: { lastTurnId?: string; children: ReactNode }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const content = useRef<HTMLDivElement>(null);
  const position = useRef({ follows: true, top: 0 });

  useEffect(() => {
    position.current.follows = true;
    const observer = new ResizeObserver(() => {
      if (position.current.follows) {
        frame.current?.scrollTo({ top: frame.current.scrollHeight });
      }
    });
    for (const element of [frame.current, content.current]) {
      if (element) {
        observer.observe(element);
      }
    }
    return () => observer.disconnect();
  }, [props.lastTurnId]);

  function noteScroll({ currentTarget }: UIEvent<HTMLElement>): void {
    const { scrollTop: top, scrollHeight, clientHeight } = currentTarget;
    const isAtEnd = scrollHeight - top - clientHeight < NEAR_THE_END_PX;
    // The end may have moved on since our own scrolling, so only a move upwards stops the following.
    const follows = isAtEnd || (position.current.follows && top >= position.current.top);
    position.current = { follows, top };
  }

  /** What the reader unfolds must stay where it is. */
  function noteClick({ target }: MouseEvent): void {
    if (target instanceof Element && target.closest('summary')) {
      position.current.follows = false;
    }
  }

  return (
    <div
      ref={frame}
      role="log"
      aria-label="Conversation"
      tabIndex={0}
      className={classes.transcript}
      onScroll={noteScroll}
      onClick={noteClick}
    >
      <div ref={content} className={classes.turns}>
        {props.children}
      </div>
    </div>
  );
}
