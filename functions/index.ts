import './blob-triggers.ts';
import './http.ts';
import './durable.ts';
import './timer.ts';
